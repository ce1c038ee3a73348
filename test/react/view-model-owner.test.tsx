import { expect } from 'chai';
import { JSDOM } from 'jsdom';
import { autorun } from 'mobx';
import { act, Activity, startTransition, StrictMode, Suspense, useEffect, useLayoutEffect } from 'react';
import { createRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import {
  cache,
  callsOf,
  currentRun,
  debounce,
  dispose,
  drain,
  handleErrors,
  invalidate,
  isBusy,
  limit,
  mustFinish,
  own,
  reset,
  resource,
  trackAsync,
} from 'underway';
import { useIsBusy, useViewModel, ViewModelOwner } from 'underway/react';
import { catchReports, delay, follow, takeStrays, tick, useClock } from '../support/helpers';

describe('ViewModelOwner', () => {
  useClock();
  let container, root, session, vm, sent;
  const pass = (ms = 0) => act(() => tick(ms));

  class Vm {
    @trackAsync() load() {
      sent.push('load');
      return delay(50);
    }
    @cache() async get() {
      sent.push('get');
    }
    @mustFinish() @limit(1) async save(text) {
      sent.push(text);
      await delay(10);
    }
    @mustFinish() @debounce(1000) async autosave() {
      sent.push('autosave');
    }
  }

  function Page({ make = () => new Vm(), children = (_vm) => null }) {
    const made = useViewModel(make);
    useEffect(() => void (vm = made));
    return children(made);
  }

  const app = (children, value) => (
    <StrictMode>
      <ViewModelOwner value={value}>{children}</ViewModelOwner>
    </StrictMode>
  );

  async function render(children, ...[value = session]) {
    await act(async () => root.render(app(children, value ?? undefined)));
    await pass();
  }

  /** Whether a call of the view-model shows in the owner. */
  function owns(owner, page = vm) {
    page.load();
    const call = callsOf(owner).find(({ target }) => target === page);
    callsOf(page, 'load').forEach(({ cancel }) => cancel());
    return !!call;
  }

  const never = new Promise(() => {});
  function Suspends() {
    throw never;
  }

  before(() => Object.assign(globalThis, { window: new JSDOM().window, IS_REACT_ACT_ENVIRONMENT: true }));
  after(() => delete globalThis.window);
  beforeEach(() => {
    [session, sent] = [{}, []];
    container = window.document.createElement('div');
    root = createRoot(container);
  });
  afterEach(() => act(() => root.unmount()));

  it("lets the owner's isBusy, invalidate and dispose cover a page", async () => {
    await render(<Page />);
    await vm.get();
    invalidate(session);
    await vm.get();
    vm.load();
    expect(isBusy(session)).to.equal(true);
    await dispose(session);
    vm.load();
    expect([sent, isBusy(vm)]).to.eql([['get', 'get', 'load'], false]);
  });

  it('keeps an unmounted page until its writes have ended, so that a logout waits for them', async () => {
    await render(<Page />);
    for (const text of ['a', 'b']) vm.save(text);
    vm.load();
    await render(null);
    expect(callsOf(session).map(({ name }) => name)).to.eql(['save', 'save']);
    const logout = follow(drain(session));
    await pass(19);
    expect(logout.status).to.equal('pending');
    await pass(1);
    expect([logout.status, owns(session)]).to.eql(['fulfilled', false]);
  });

  describe('with a write that starts after the page was let go, as from an Undo toast', () => {
    beforeEach(async () => {
      await render(<Page />);
      await drain(session);
      await render(null);
    });

    it('owns the page again until the write has ended', async () => {
      vm.save('undo');
      expect(isBusy(session)).to.equal(true);
      const logout = follow(drain(session));
      await pass(9);
      expect(logout.status).to.equal('pending');
      await pass(1);
      expect([logout.status, [...sent], owns(session)]).to.eql(['fulfilled', ['undo'], false]);
    });

    it('covers what the page owns, and sends a debounced write before the logout ends', async () => {
      own(vm, new Vm()).autosave();
      await drain(session);
      expect(sent).to.eql(['autosave']);
    });

    for (const [name, end] of Object.entries({ drain, dispose })) {
      it(`fails the write after a ${name} of the owner`, async () => {
        const heard = [];
        handleErrors(session, (error) => void heard.push(error));
        await end(session);
        const write = follow(vm.save('undo'));
        await pass(10);
        expect([sent, heard]).to.eql([[], [write.error]]);
        expect(write.error.message).to.include('save was refused, because its component was unmounted');
      });
    }

    it('reports a refused write whose errors are swallowed', async () => {
      const reports = catchReports();
      class Quiet {
        @trackAsync({ swallowErrors: true }) @mustFinish() async save() {}
      }
      await drain(session);
      await own(vm, new Quiet()).save();
      expect(String(reports)).to.include('save was refused');
    });

    it('does not loop if the handler of the refusal saves again', async () => {
      let heard = 0;
      handleErrors(session, () => void (++heard < 10 && vm.save('again')));
      await drain(session);
      vm.save('undo');
      await pass(10);
      expect([heard, sent]).to.eql([1, []]);
    });

    it('takes the writes of a store that is mounted again after a drain', async () => {
      const store = vm;
      await drain(session);
      await render(<Page make={() => store} />);
      store.save('next');
      expect([sent, isBusy(session)]).to.eql([['next'], true]);
    });
  });

  for (const [when, start] of Object.entries({
    'its last write starts': (page) => page.saveAndReload(),
    'starts after the unmount': (page) => setTimeout(() => page.load(), 10),
  })) {
    it(`lets a drain cancel a read of an unmounted page that ${when}`, async () => {
      const signals = [];
      class Reloading {
        @trackAsync() load() {
          signals.push(currentRun().signal);
          return delay(50);
        }
        @mustFinish() async saveAndReload() {
          await delay(10);
          void this.load();
        }
      }
      await render(<Page make={() => new Reloading()} />);
      start(vm);
      await render(null);
      await pass(20);
      expect(isBusy(session)).to.equal(false);
      await drain(session);
      await pass();
      expect(signals.map(({ aborted }) => aborted)).to.eql([true]);
    });
  }

  it('keeps a late read of a page that had closed before the logout out of a class-wide cache', async () => {
    class Inbox {
      constructor(readonly user) {}
      @cache({ scope: 'class' }) async get() {
        return this.user;
      }
    }
    await render(<Page make={() => new Inbox('ann')} />);
    await render(null);
    await pass();
    reset(session);
    dispose(session);
    await vm.get();
    expect(await new Inbox('bob').get()).to.equal('bob');
  });

  describe('beneath a spinner for the whole session', () => {
    // The installed mobx-react-lite refuses to load with MobX 5 or 6.
    if (/^mobx[56]/.test(process.env.MOBX)) return void it.skip('needs MobX 7');
    const { observer } = require('mobx-react-lite');
    let Loading;
    beforeEach(
      () =>
        (Loading = class Loading {
          book = own(
            this,
            resource(
              () => 1,
              () => (sent.push('load'), delay(50)),
            ),
          );
        }),
    );
    const Book = observer(() => <p>{useViewModel(() => new Loading()).book.value}</p>);

    it('warns once if the spinner replaces the page whose load it shows', async () => {
      const Shell = () => (useIsBusy(session) || sent.length >= 100 ? 'spinner' : <Book />);
      await render(<Shell />);
      for (let turn = 0; turn < 100 && sent.length < 100; turn++) await pass();
      const warnings = await takeStrays();
      expect([sent.length >= 100, warnings.length]).to.eql([true, 1]);
      expect(String(warnings)).to.include('Loading has been unmounted 20 times in a row');
    });

    it('does not warn of many rows that leave at once, or of a page that now and then gets its data', async () => {
      await render(Array.from({ length: 30 }, (_, key) => <Book key={key} />));
      for (let key = 0; key < 45; key++) {
        await render(<Book key={`page ${key}`} />);
        if (key % 15 === 0) await pass(50);
      }
      expect(await takeStrays()).to.eql([]);
    });
  });

  it('keeps a page for a write that its clean-up makes, and for one that follows another', async () => {
    function SavesOnLeaving() {
      const page = useViewModel(() => new Vm());
      useEffect(() => () => void (vm === 'leaving' && page.save('a').then(() => page.save('b'))), [page]);
      return null;
    }
    await render(<SavesOnLeaving />);
    vm = 'leaving';
    await render(null);
    await pass(15);
    expect([sent, isBusy(session)]).to.eql([['a', 'b'], true]);
  });

  it('owns a hidden page, and lets go of one that is removed while hidden', async function () {
    if (!Activity) return this.skip();
    const page = (mode) => (
      <Activity mode={mode}>
        <Page />
      </Activity>
    );
    await render(page('visible'));
    const first = vm;
    for (const mode of ['hidden', 'visible', 'hidden']) {
      await render(page(mode));
      expect([vm === first, owns(session)]).to.eql([true, true]);
    }
    await render(null);
    expect(owns(session)).to.equal(false);
  });

  it('lets go of a page that is removed while a fallback hides it', async () => {
    await render(<Suspense>{[<Page key="page" />]}</Suspense>);
    await render(<Suspense>{[<Page key="page" />, <Suspends key="slow" />]}</Suspense>);
    expect(owns(session)).to.equal(true);
    await render(null);
    expect(owns(session)).to.equal(false);
  });

  it('owns nothing on a server, or of a render that React discards', async () => {
    const made = [];
    const make = () => made[made.push(new Vm()) - 1];
    renderToString(app(<Page make={make} />, session));
    await render(
      <Suspense>
        <Page make={make}>{() => <Suspends />}</Page>
      </Suspense>,
    );
    expect(made.length).to.be.above(1);
    expect(made.filter((each) => owns(session, each))).to.eql([]);
  });

  it("counts the calls that a constructor or a child's effect has started", async () => {
    const Bar = () => (useIsBusy(session) ? 'Busy' : 'Idle');
    function Child({ page }) {
      useLayoutEffect(() => void page.load(), [page]);
      return null;
    }
    const loading = () => [new Vm()].find((page) => page.load());
    for (const page of [<Page key="1" make={loading} />, <Page key="2">{(page) => <Child page={page} />}</Page>]) {
      await render([<Bar key="bar" />, page]);
      expect(container.textContent).to.equal('Busy');
      await pass(50);
      expect(container.textContent).to.equal('Idle');
    }
  });

  it("disposes a page that mounts beneath a disposed owner, before a child's effect can call it", async () => {
    function Child({ page }) {
      useEffect(() => void page.load(), [page]);
      return null;
    }
    await dispose(session);
    await render(<Page>{(page) => <Child page={page} />}</Page>);
    expect(sent).to.eql([]);
  });

  it('makes a drain that is underway wait for a page that mounts meanwhile', async () => {
    own(session, new Vm()).save('a');
    const logout = follow(drain(session));
    await render(<Page />);
    await pass(5);
    vm.autosave();
    vm.save('b');
    await pass(9);
    expect([logout.status, [...sent].sort()]).to.eql(['pending', ['a', 'autosave', 'b']]);
    await pass(1);
    expect([logout.status, owns(session)]).to.eql(['fulfilled', true]);
  });

  it('lets the resource of a shared store load again, if its page was unmounted while a drain waited', async () => {
    const store = new Vm();
    const book = own(
      store,
      resource(
        () => 1,
        async () => 'book',
      ),
    );
    await render(<Page make={() => store} />);
    await book.ensure();
    own(session, new Vm()).save('a');
    drain(session);
    await render(null);
    await pass(10);
    const stop = autorun(() => book.value);
    await pass();
    expect(book.value).to.equal('book');
    stop();
  });

  it('leaves a view-model with the owner that it has', async () => {
    const other = {};
    await render(<Page make={() => own(other, new Vm())} />);
    expect([owns(session), owns(other)]).to.eql([false, true]);
    await render(null);
    expect(owns(other)).to.equal(true);
  });

  it('does not make the owner own itself, or its own owner', async () => {
    const top = new Vm();
    const inner = own(top, new Vm());
    await render([<Page key="1" make={() => top} />, <Page key="2" make={() => inner} />], inner);
    expect([owns(inner, top), owns(top, inner)]).to.eql([false, true]);
  });

  it('owns a shared store until its last component has gone, and passes it on to a new owner', async () => {
    const [store, next] = [new Vm(), {}];
    const pages = [1, 2].map((key) => <Page key={key} make={() => store} />);
    await render(pages);
    await render(pages.slice(1));
    expect(owns(session)).to.equal(true);
    await render(pages.slice(1), next);
    expect([owns(session), owns(next)]).to.eql([false, true]);
  });

  it('goes by the nearest provider, of which undefined owns nothing', async () => {
    const inner = {};
    for (const value of [inner, undefined]) {
      await render(app(<Page />, value));
      expect([owns(session), owns(inner)]).to.eql([false, !!value]);
    }
  });

  it("makes a new view-model for each new value, and leaves the old one's write with the old owner", async () => {
    const next = {};
    await render(<Page />);
    const first = vm;
    first.save('a');
    await render(<Page />, next);
    expect([vm === first, isBusy(session), isBusy(next), owns(next)]).to.eql([false, true, false, true]);
    await pass(10);
    await render(<Page />);
    expect([vm === first, owns(session), owns(session, first)]).to.eql([false, true, false]);
  });

  it('keeps the view-model when the render with a new value is discarded', async () => {
    await render(<Suspense>{[<Page key="page" />]}</Suspense>);
    const first = vm;
    const suspending = <Suspense>{[<Page key="page" />, <Suspends key="slow" />]}</Suspense>;
    await act(async () => startTransition(() => root.render(app(suspending, {}))));
    await render(<Suspense>{[<Page key="page" />]}</Suspense>);
    expect([vm === first, owns(session)]).to.eql([true, true]);
  });

  it('refuses a value that cannot own', () => {
    for (const value of [null, 'session', () => {}, limit(async () => {}, 1)])
      expect(() => renderToString(app(null, value))).to.throw(TypeError, /^ViewModelOwner: /);
  });
});
