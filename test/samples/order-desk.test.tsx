import { expect } from 'chai';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { StrictMode } from 'react';
import { orderServer } from '../../samples/order-desk/server';
import { AppVm } from '../../samples/order-desk/view-models';
import { until, useReact } from '../docs/recipe-kit';

describe('the order desk @once', function () {
  this.timeout(60_000);
  const render = useReact();
  let App;
  // Loaded late, since mobx-react-lite refuses the old MobX of the variants, which leave this suite out.
  before(() => ({ App } = require('../../samples/order-desk/components')));
  /** A request is named by its user, route and order, as in 'ada approve 101'. The server holds each until the test ends it. */
  let server, page, held, arrived;

  async function take(name) {
    await until(() => held.has(name));
    const request = held.get(name);
    held.delete(name);
    return request;
  }
  const answer = async (name) => (await take(name)).resolve();
  const refuse = async (name) => (await take(name)).reject(new Error('The server is down'));

  const row = (id) => [...page.querySelectorAll('tr')].find((each) => each.textContent.startsWith(id));
  const button = (text, id?) =>
    [...((id ? row(id) : page)?.querySelectorAll('button') ?? [])].find((each) => each.textContent === text);
  const enabledIn = (part) => [...part.querySelectorAll('button:enabled')].map((each) => each.textContent).join();
  const shows = (text, id?) => until(() => (id ? row(id) : page)?.textContent.includes(text));
  const isBusy = () => !!page.querySelector('#busy');
  const toast = () => page.querySelector('[role=alert]')?.firstChild.textContent;

  async function click(text, id?, times = 1) {
    await until(() => button(text, id)?.disabled === false);
    const target = button(text, id);
    // With no render between the clicks, so the button is still enabled for the second.
    for (let count = 0; count < times; count++) target.click();
  }

  /** React was loaded before there was a page, and so does not listen for `input` events. */
  async function type(selector, value) {
    await until(() => page.querySelector(selector));
    const box = page.querySelector(selector);
    box[Object.keys(box).find((key) => key.startsWith('__reactProps'))].onChange({ target: { value } });
    await until(() => box.value === value);
  }

  async function signIn(name) {
    await type('input', name);
    await click('Sign in', undefined, 2);
    await answer('sign-in');
    await answer(`${name} orders`);
    await shows('Harbour Books');
  }

  async function editNote(id, note) {
    await click('Edit', id);
    await type('textarea', note);
  }

  beforeEach(async () => {
    [held, arrived] = [new Map(), []];
    const hold = (route, user, id) =>
      new Promise<void>((resolve, reject) => {
        const name = [user, route, id].filter(Boolean).join(' ');
        arrived.push(name);
        held.set(name, { resolve, reject });
      });
    server = createServer(orderServer(hold));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    page = render(
      <StrictMode>
        <App app={new AppVm(`http://127.0.0.1:${server.address().port}`)} />
      </StrictMode>,
    );
    await signIn('ada');
    expect(arrived.splice(0)).to.eql(['sign-in', 'ada orders']);
  });
  afterEach(() => server.close().closeAllConnections());

  it('approves two rows at once, each once for a double click, and disables only those', async () => {
    await click('Approve', 101, 2);
    await click('Approve', 102, 2);
    await until(() => isBusy() && button('Reject', 102).disabled);
    expect([101, 102, 104].map((id) => enabledIn(row(id)))).to.eql(['Edit', 'Edit', 'Approve,Reject,Edit']);
    await answer('ada approve 102');
    await shows('approved', 102);
    expect([isBusy(), row(101).textContent.includes('pending')]).to.eql([true, true]);
    await answer('ada approve 101');
    await until(() => !isBusy());
    expect(arrived).to.have.members(['ada approve 101', 'ada approve 102']);
  });

  it("shows a failure in the toast and on that row's button alone", async () => {
    await click('Approve', 103);
    await answer('ada approve 103');
    await until(() => toast() && !isBusy());
    expect(toast()).to.equal('Order 103 is over the credit limit');
    expect([...page.querySelectorAll('[data-failed=true]:enabled')]).to.eql([button('Approve', 103)]);
  });

  it('asks before it rejects', async () => {
    await click('Reject', 101);
    await click('Keep it');
    await click('Reject', 102);
    await shows('Reject order 102?');
    await click('Yes, reject', undefined, 2);
    await until(() => enabledIn(row(102)) === 'Edit' && !button('Keep it'));
    await answer('ada reject 102');
    await shows('rejected', 102);
    expect(arrived).to.eql(['ada reject 102']);
  });

  it('keeps a row disabled for a user who leaves and returns during its write', async () => {
    await click('Approve', 101);
    await click('Edit', 102);
    await click('Back');
    await shows('Export');
    expect([isBusy(), enabledIn(row(101))]).to.eql([true, 'Edit']);
    await refuse('ada approve 101');
    await until(() => toast() && enabledIn(row(101)) === 'Approve,Reject,Edit' && !isBusy());
    expect(toast()).to.equal('The server is down');
  });

  it("disables the form's three commands during a save, and reverts to what was saved", async () => {
    await editNote(101, 'Urgent');
    await click('Save', undefined, 2);
    await until(isBusy);
    expect(enabledIn(page.querySelector('main'))).to.equal('Back');
    await answer('ada note 101');
    await until(() => !isBusy());
    await type('textarea', 'A slip');
    await click('Revert');
    await until(() => page.querySelector('textarea').value === 'Urgent');
    expect(arrived).to.eql(['ada note 101']);
  });

  it('closes the form only after its save has succeeded', async () => {
    await editNote(101, 'Urgent');
    await click('Save and close');
    await refuse('ada note 101');
    await until(toast);
    expect(page.querySelector('textarea').value).to.equal('Urgent');
    await click('Save and close');
    await answer('ada note 101');
    await shows('Urgent', 101);
  });

  it('locks the note, and closes no later form, for a user who leaves and returns during a save', async () => {
    await editNote(101, 'Urgent');
    await click('Save and close');
    await click('Back');
    await click('Edit', 101);
    await shows('Note for order 101');
    const box = page.querySelector('textarea');
    expect([box.readOnly, enabledIn(page.querySelector('main'))]).to.eql([true, 'Back']);
    await answer('ada note 101');
    await until(() => !isBusy());
    expect([page.contains(box), box.readOnly, box.value]).to.eql([true, false, 'Urgent']);
  });

  it('exports with progress, and stops at Cancel with no toast', async () => {
    await click('Export');
    await answer('ada export 101');
    await until(() => page.querySelector('main progress')?.value === 1 && held.has('ada export 102'));
    await click('Cancel');
    await answer('ada export 102');
    await until(() => !isBusy() && !button('Cancel'));
    expect([toast(), page.querySelector('a')]).to.eql([undefined, null]);

    await click('Export');
    for (const id of [101, 102, 103, 104]) await answer(`ada export ${id}`);
    await shows('orders.csv');
    expect(decodeURIComponent(page.querySelector('a').href)).to.include('104,Quill & Co,95,pending');
    expect(arrived).to.have.length(6);
  });

  it("finishes the first user's writes as that user, and shows the second user none of them", async () => {
    await click('Approve', 102);
    await editNote(101, 'Urgent');
    await click('Save and close');
    await click('Sign out ada');
    await signIn('bob');
    await until(() => !isBusy());
    await click('Edit', 105);
    await answer('ada note 101');
    await answer('ada approve 102');
    await click('Back');
    await shows('Export');
    expect([page.textContent.match(/101|Urgent|approved/), toast()]).to.eql([null, undefined]);

    await click('Sign out bob');
    await signIn('ada');
    await shows('Urgent', 101);
    await shows('approved', 102);
  });

  it('shows a write of the last session to a user who has signed in again before it ended', async () => {
    await click('Approve', 102);
    await click('Sign out ada');
    await signIn('ada');
    await answer('ada approve 102');
    await answer('ada orders');
    await shows('approved', 102);
  });

  it('tells of a write that fails after its user has signed out', async () => {
    await click('Approve', 101);
    await click('Sign out ada');
    await shows('Sign in');
    await refuse('ada approve 101');
    await shows('The server is down');
  });

  it('offers to load again after a failed load', async () => {
    await click('Sign out ada');
    await type('input', 'bob');
    await click('Sign in');
    await answer('sign-in');
    await refuse('bob orders');
    await click('Load the orders again');
    await answer('bob orders');
    await shows('Harbour Books');
    expect(toast()).to.equal('The server is down');
  });
});
