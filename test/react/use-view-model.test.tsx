import { expect } from 'chai';
import { JSDOM } from 'jsdom';
import { autorun, makeAutoObservable, observable, runInAction } from 'mobx';
import { act, Activity, StrictMode, Suspense, useEffect } from 'react';
import { createRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import {
  debounce,
  dispose,
  invalidate,
  isBusy,
  isCancelled,
  mustFinish,
  own,
  PagedList,
  poll,
  reset,
  resource,
  trackAsync,
} from 'underway';
import { useIsBusy, useViewModel } from 'underway/react';
import { delay, follow, now, tick, timers, useClock } from '../support/helpers';

describe('useViewModel', () => {
  useClock();
  let container, root, vm, requests;
  const render = (element) => act(() => root.render(<StrictMode>{element}</StrictMode>));
  const pass = (ms) => act(() => tick(ms));
  const newPoll = (until?) => poll(() => delay(10, requests.push(now())), { every: 90, until });

  class Vm {
    job;
    constructor(until?) {
      this.job = own(this, newPoll(until));
      makeAutoObservable(this);
    }
    @trackAsync() load() {
      return delay(50, 'loaded');
    }
    @mustFinish() @debounce(1000) async save() {
      return 'saved';
    }
  }

  function Page({ make = () => new Vm(), children = null }) {
    const made = useViewModel(make);
    useEffect(() => void (vm = made));
    return children;
  }

  const show = async (mode, make?) => {
    render(
      <Activity mode={mode}>
        <Page make={make} />
      </Activity>,
    );
    await pass(0);
  };

  before(() => Object.assign(globalThis, { window: new JSDOM().window, IS_REACT_ACT_ENVIRONMENT: true }));
  after(() => delete globalThis.window);
  beforeEach(() => {
    requests = [];
    container = window.document.createElement('div');
    root = createRoot(container);
  });
  afterEach(() => act(() => root.unmount()));

  it('keeps one view-model, with one poll, which ends with the component', async () => {
    render(<Page />);
    const first = vm;
    render(<Page />);
    await pass(205);
    const [done, load, save] = [vm.job.done, vm.load(), vm.save()].map(follow);
    render(null);
    await pass(1000);
    expect([vm === first, requests, timers(), save.value]).to.eql([true, [0, 100, 200], 0, 'saved']);
    expect([isCancelled(done.error), load.status, load.value]).to.eql([true, 'fulfilled', undefined]);
  });

  it('starts no poll on a server, nor for a render that never commits', async () => {
    const make = () => {
      const made = new Vm();
      return (made.job.start(), invalidate(made), reset(made), made);
    };
    const Suspending = () => {
      throw new Promise(() => {});
    };
    renderToString(<Page make={make} />);
    await act(async () =>
      root.render(
        <Suspense>
          <Page make={make}>
            <Suspending />
          </Page>
        </Suspense>,
      ),
    );
    await pass(1000);
    expect([requests, timers()]).to.eql([[], 0]);
  });

  it('settles a `done` that the constructor took', async () => {
    let done;
    render(<Page make={() => ((vm = new Vm((count) => count === 2)), (done = follow(vm.job.done)), vm)} />);
    await pass(1000);
    expect([requests, done.value]).to.eql([[0, 100], 2]);
  });

  it('leaves a poll alone that the constructor stopped', async () => {
    render(<Page make={() => ((vm = new Vm()), vm.job.stop(), vm)} />);
    await pass(500);
    act(() => vm.job.start());
    await pass(100);
    expect(requests).to.eql([500, 600]);
  });

  it('ends a poll that the function made and nobody owns, but none that another owns', async () => {
    const app = {};
    let calls = 0;
    const make = () => (
      own(
        app,
        poll(() => calls++, { every: 100 }),
      ),
      { job: newPoll() }
    );
    render(<Page make={make} />);
    await pass(50);
    render(null);
    await pass(200);
    expect([requests, calls]).to.eql([[0], 3]);
    await dispose(app);
  });

  it('does not hold back an older poll that the function starts', async () => {
    const job = newPoll();
    job.stop();
    renderToString(<Page make={() => (job.start(), {})} />);
    await pass(100);
    expect(requests).to.eql([0, 0, 100]);
    job.stop();
  });

  it('ends the polls that it came to own later, however deep, and those that come after the unmount', async () => {
    render(<Page make={() => ({})} />);
    const child = own(vm, new Vm());
    await pass(50);
    render(null);
    child.job.start();
    await pass(500);
    expect(requests).to.eql([0]);
    own(vm, newPoll());
    await pass(500);
    expect([requests, timers()]).to.eql([[0, 550], 0]);
  });

  it('rejects the `done` of a poll that a plain body makes after the unmount, so that its save does not hang', async () => {
    render(<Page make={() => ({})} />);
    const save = mustFinish(async () => (await delay(10), own(vm, newPoll()).done));
    const saved = follow(own(vm, save)());
    render(null);
    await pass(500);
    expect([saved.error?.message, isBusy(vm)]).to.satisfy(([message, busy]) => /must finish.*unmounted/.test(message) && !busy);
  });

  it('lets a poll start at once after a function that threw', () => {
    expect(() => renderToString(<Page make={() => JSON.parse('')} />)).to.throw(SyntaxError);
    newPoll().stop();
    expect(requests).to.eql([0]);
  });

  it('starts the polls again when a component takes the view-model of one that has gone', async () => {
    render(<Page />);
    await pass(50);
    render(null);
    await pass(450);
    render(<Page make={() => vm} />);
    await pass(100);
    expect(requests).to.eql([0, 500, 600]);
  });

  it('refuses what is no function, and a function that gives no view-model', () => {
    const rendering = (make) => () => renderToString(<Page make={make} />);
    expect(rendering({})).to.throw(TypeError, /useViewModel: the argument must be a function/);
    expect(rendering(() => {})).to.throw(TypeError, /useViewModel: the function must return a view-model, not undefined/);
    expect(rendering(async () => ({}))).to.throw(TypeError, /useViewModel: .*promise/);
  });

  it("shows a constructor's load in a mounted parent, with no update during the render", async () => {
    const app = {};
    const make = () => ((vm = own(app, new Vm())), vm.load(), vm);
    const App = ({ children = null }) => [String(useIsBusy(app)), children];
    render(<App />);
    render(
      <App>
        <Page key="page" make={make} />
      </App>,
    );
    expect(container.textContent).to.equal('true');
    await pass(50);
    expect([container.textContent, isBusy(app)]).to.eql(['false', false]);
  });

  it('does not make an observer depend on what the constructor reads', function () {
    // mobx-react-lite 5 needs MobX 7.
    if (/^mobx[56]/.test(process.env.MOBX)) this.skip();
    const { observer } = require('mobx-react-lite');
    const box = observable.box(1);
    let renders = 0;
    const Reader = observer(() => (useViewModel(() => ({ first: box.get() })), renders++, null));
    act(() => root.render(<Reader />));
    act(() => runInAction(() => box.set(2)));
    expect(renders).to.equal(1);
  });

  describe('in an Activity', () => {
    it('rests while hidden, and goes on with the same `done`', async () => {
      await show('visible', () => new Vm((count) => count === 3));
      const [done, load] = [vm.job.done, vm.load()].map(follow);
      await pass(5);
      await show('hidden');
      await pass(495);
      expect([requests, timers(), load.status, load.value]).to.eql([[0], 0, 'fulfilled', undefined]);
      await show('visible');
      await pass(1000);
      expect([requests, done.value]).to.eql([[0, 500, 600], 3]);
    });

    it("resumes a list's first load of new criteria, and not one that has landed or failed", async () => {
      const list = new PagedList();
      const pick = (filter) => list.start(5, false, async () => ({ entities: [await delay(10, JSON.parse(filter))] }));
      const hideAndShow = async () => (await show('hidden'), await show('visible'), pass(50));
      await show('visible', () => (own((vm = {}), list), vm));
      pick('1');
      await pass(10);
      pick('2');
      await hideAndShow();
      expect(list.results.entities).to.eql([2]);
      for (const filter of ['3', 'bad']) {
        pick(filter);
        await pass(10);
        await show('hidden');
        await show('visible');
        expect([list.results.entities, isBusy(list), list.state.errored]).to.eql([[3], false, filter === 'bad']);
      }
    });

    it('starts nothing until it is first shown', async () => {
      await show('hidden');
      await pass(500);
      await show('visible');
      expect(requests).to.eql([500]);
    });

    for (const [ending, [whileShown, whileHidden]] of Object.entries({
      'has finished': [() => tick(110)],
      'was stopped': [() => vm.job.stop()],
      'was stopped while hidden': [undefined, () => vm.job.stop()],
      'was disposed while hidden': [undefined, () => dispose(vm)],
    })) {
      it(`does not start a poll again that ${ending}`, async () => {
        await show('visible', () => new Vm((count) => count === 2));
        await act(async () => whileShown?.());
        await show('hidden');
        await whileHidden?.();
        const before = [...requests];
        await show('visible');
        await pass(500);
        expect(requests).to.eql(before);
      });
    }

    it('rejects `done` when it is removed while hidden', async () => {
      await show('visible');
      const done = follow(vm.job.done);
      await show('hidden');
      render(null);
      await pass(0);
      expect(isCancelled(done.error)).to.equal(true);
    });

    it('makes one request on being shown, where one view-model owns another', async () => {
      const app = {};
      const tree = (mode) => (
        <Activity mode={mode}>
          <Page make={() => app}>
            <Page make={() => own(app, new Vm())} />
          </Page>
        </Activity>
      );
      for (const mode of ['visible', 'hidden', 'visible']) await (render(tree(mode)), pass(50));
      expect(requests).to.eql([0, 100]);
    });
  });

  it('rests a resource that something else still observes, and resumes the load that hiding has cancelled', async () => {
    const make = () => {
      const made = {};
      return Object.assign(made, {
        book: own(
          made,
          resource(
            () => 1,
            () => delay(10, requests.push(now())),
            { every: 90 },
          ),
        ),
      });
    };
    await show('visible', make);
    const stop = autorun(() => vm.book.value);
    await pass(5);
    await show('hidden', make);
    await pass(495);
    await show('visible', make);
    await pass(50);
    expect(vm.book.value).to.equal(2);
    render(null);
    await pass(1000);
    expect([requests, timers()]).to.eql([[0, 500], 0]);
    stop();
  });

  for (const how of ['hidden', 'unmounted']) {
    for (const wait of [0, 50]) {
      it(`lets a save have the poll that it ${wait ? 'is yet to wait' : 'waits'} for, when the page is ${how}`, async () => {
        const make = () => new Vm((count) => count > 2);
        await show('visible', make);
        const body = function* () {
          if (wait) yield delay(wait);
          return yield vm.job.done;
        };
        const saved = follow(own(vm, mustFinish(body))());
        if (how === 'hidden') await show('hidden', make);
        else render(null);
        await pass(500);
        expect([saved.value, timers()]).to.eql([3, 0]);
      });
    }
  }
});
