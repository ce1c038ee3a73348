import { expect } from 'chai';
import { JSDOM } from 'jsdom';
import { makeAutoObservable, runInAction } from 'mobx';
import { act, Fragment, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { invalidate, isBusy, own, PagedList, resource } from 'underway';
import { tick, useClock } from '../support/helpers';
import { idsIn, serve } from '../support/list-server';

describe('resource in React, with mobx-react-lite in StrictMode', () => {
  // The installed mobx-react-lite refuses to load with MobX 5 or 6.
  if (/^mobx[56]/.test(process.env.MOBX)) return void it.skip('needs MobX 7');
  const { enableStaticRendering, observer } = require('mobx-react-lite');
  useClock();
  let container, root, vm, renders;
  const render = (element) => act(() => root.render(<StrictMode>{element}</StrictMode>));
  const pass = (ms) => act(() => tick(ms));

  class Vm {
    id = 1;
    requests = [];
    book = own(
      this,
      resource(
        () => this.id,
        (id, run) => this.request(`book ${id}`, run),
      ),
    );
    author = own(
      this,
      resource(
        () => this.book.value,
        (book, run) => this.request(`author of ${book}`, run),
      ),
    );
    constructor() {
      makeAutoObservable(this, { requests: false });
    }
    request(what, { signal, sleep }) {
      this.requests.push({ what, signal });
      return sleep(10).then(() => what);
    }
  }
  const requests = () => vm.requests.map(({ what, signal }) => (signal.aborted ? `${what}, aborted` : what));
  const Show = observer(({ of }) => renders[renders.push(of.isLoading ? 'spinner' : (of.value ?? 'nothing')) - 1]);
  const BusyBar = observer(() => (isBusy(vm) ? 'busy ' : ''));

  before(() => Object.assign(globalThis, { window: new JSDOM().window, IS_REACT_ACT_ENVIRONMENT: true }));
  after(() => delete globalThis.window);
  beforeEach(() => {
    [vm, renders, container] = [new Vm(), [], window.document.createElement('div')];
    root = createRoot(container);
  });
  afterEach(() => act(async () => root.unmount()));

  it('shows the spinner in the first render, makes one request, and disturbs no other component while it renders', async () => {
    render([<BusyBar key="bar" />]);
    await act(async () => root.render(<StrictMode>{[<BusyBar key="bar" />, <Show key="book" of={vm.book} />]}</StrictMode>));
    expect([renders[0], container.textContent]).to.eql(['spinner', 'busy spinner']);
    await pass(10);
    expect([container.textContent, requests()]).to.eql(['book 1', ['book 1']]);
  });

  for (const [mode, Mode] of Object.entries({ StrictMode, 'plain mode': Fragment })) {
    const mount = (element) => act(async () => root.render(<Mode>{element}</Mode>));
    /** React renders at the end of an `act`, so time passes in small pieces. */
    async function live(ms) {
      for (let count = 0; count < ms; count += 5) await pass(5);
    }

    for (const options of [{}, { staleAfter: 0 }, { every: 1000 }]) {
      for (const where of ['the same component', 'a child']) {
        it(`shows the value behind its owner's spinner, in ${where}, in ${mode}, with ${JSON.stringify(options)}`, async () => {
          const book = own(
            vm,
            resource(
              () => 1,
              (id, run) => vm.request(`book ${id}`, run),
              options,
            ),
          );
          const Page = observer(() => (isBusy(vm) ? 'busy' : where === 'a child' ? <Show of={book} /> : book.value));
          await mount(<Page />);
          await live(200);
          expect(container.textContent).to.equal('book 1');
          expect(vm.requests).to.have.length.within(1, 2);
        });
      }
    }

    it(`a list that shows its error in the place of its rows loads again, in ${mode}`, async () => {
      const [list, server] = [new PagedList(), serve(2)];
      const Rows = observer(() => (list.state.errored ? 'error' : idsIn(list).join()));
      server.failing = true;
      await mount(<Rows />);
      await act(async () => void list.start(3, true, server.fetch));
      await live(20);
      expect(container.textContent).to.equal('error');
      server.failing = false;
      await act(async () => invalidate(list));
      await live(20);
      expect(container.textContent).to.equal('1,2');
    });
  }

  it('shows only the last of quick changes, and aborts on unmount', async () => {
    render(<Show of={vm.book} />);
    for (const [id, ms] of [
      [1, 10],
      [2, 5],
      [3, 10],
      [4, 5],
    ]) {
      act(() => runInAction(() => void (vm.id = id)));
      await pass(ms);
    }
    render(null);
    await pass(10);
    expect([...new Set(renders)]).to.eql(['spinner', 'book 1', 'book 3']);
    expect(requests()).to.eql(['book 1', 'book 2, aborted', 'book 3', 'book 4, aborted']);
  });

  it('follows a resource that its source reads, and lets go of both', async () => {
    render(<Show of={vm.author} />);
    await pass(20);
    expect(container.textContent).to.equal('author of book 1');
    act(() => runInAction(() => void (vm.id = 2)));
    expect(container.textContent).to.equal('nothing');
    render(null);
    await pass(0);
    expect([requests(), isBusy(vm)]).to.eql([['book 1', 'author of book 1', 'book 2, aborted'], false]);
  });

  it('loads nothing in a server render, and shows what reload has brought before it', async () => {
    enableStaticRendering(true);
    try {
      const before = renderToString(<Show of={vm.book} />);
      await tick(10);
      expect([before, requests()]).to.eql(['spinner', []]);
      await Promise.all([vm.book.reload(), tick(10)]);
      expect(renderToString(<Show of={vm.book} />)).to.equal('book 1');
    } finally {
      enableStaticRendering(false);
    }
  });
});
