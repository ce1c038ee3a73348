import { expect } from 'chai';
import { autorun, computed, getObserverTree, makeAutoObservable, observable, runInAction } from 'mobx';
import { cache, cancel, dispose, isBusy, own, PagedList, peek, poll, reset, resource, subscribe, trackAsync } from 'underway';
import { delay, now, tick, timers, useClock } from '../support/helpers';
import { usePage } from '../support/page';
import { useStrictMobx } from '../support/strict';

describe('resource, with every strict flag of MobX on', () => {
  useClock();
  useStrictMobx();
  const setPage = usePage();
  const error = new Error('down');
  let id, loads, signals, failing, log;
  beforeEach(() => ([id, loads, signals, failing, log] = [observable.box('a'), [], [], false, []]));

  async function load(input, run) {
    const count = loads.push(`${input}@${now()}`);
    signals.push(run.signal);
    await run.sleep(10);
    if (failing) throw error;
    return `${input}${count}`;
  }
  const make = (options?) => resource(() => id.get(), load, options);
  const choose = (next) => runInAction(() => id.set(next));
  const textOf = ({ value, error, isLoading, isRefreshing }) =>
    [value, error && 'error', isLoading && 'loading', isRefreshing && 'refreshing'].filter(Boolean).join(' ') || 'idle';
  const observe = (user) => autorun(() => log.push(textOf(user)));

  it('loads when it is first observed and not before, and says so in the very first read', async () => {
    const user = make();
    expect(textOf(user)).to.equal('loading');
    runInAction(() => computed(() => user.value).get());
    await tick(5);
    observe(user);
    await tick(10);
    expect([loads, log]).to.eql([['a@5'], ['loading', 'a1']]);
  });

  it("aborts at a change of input, never shows another input's value, and is idle for undefined", async () => {
    observe(make());
    for (const [ms, next] of [
      [10, 'b'],
      [5, 'c'],
      [10, 'd'],
      [5, undefined],
    ])
      await tick(ms).then(() => choose(next));
    await tick(10);
    expect([log, signals.map((signal) => signal.aborted)]).to.eql([
      ['loading', 'a1', 'loading', 'c3', 'loading', 'idle'],
      [false, true, false, true],
    ]);
    choose('d');
    expect(loads.at(-1)).to.equal('d@40');
  });

  it('compares inputs by content', async () => {
    const [filter, other] = runInAction(() => [observable({ q: 'a' }), observable.box(0)]);
    observe(
      resource(
        () => (other.get(), { filter }),
        ({ filter }, run) => load(filter.q, run),
      ),
    );
    await tick(10);
    runInAction(() => other.set(1));
    runInAction(() => (filter.q = 'b'));
    await tick(10);
    expect(log).to.eql(['loading', 'a1', 'loading', 'b2']);
  });

  it('keeps the previous value if it is told to', async () => {
    observe(make({ keepPrevious: true }));
    for (const next of ['b', undefined]) await tick(10).then(() => choose(next));
    expect(log).to.eql(['loading', 'a1', 'a1 loading', 'b2', 'idle']);
  });

  it("shows a failure, keeps that input's value, and does not load again by itself", async () => {
    const user = make();
    let stop = observe(user);
    await tick(10);
    failing = true;
    await Promise.all([user.reload(), tick(10)]);
    choose('b');
    await tick(100);
    stop();
    await tick();
    stop = observe(user);
    await tick(100);
    stop();
    expect([log, loads.length, user.error]).to.eql([
      ['loading', 'a1', 'a1 refreshing', 'a1 error', 'loading', 'error', 'error'],
      3,
      error,
    ]);
  });

  it('lets set win over a load in flight, and over a failure', async () => {
    const user = make();
    observe(user);
    await tick(5);
    user.set('mine');
    expect([user.value, signals[0].aborted]).to.eql(['mine', true]);
    failing = true;
    await Promise.all([user.reload(), tick(10)]);
    user.set('again');
    expect(log).to.eql(['loading', 'mine', 'mine refreshing', 'mine error', 'again']);
    choose(undefined);
    expect(() => user.set('none')).to.throw(TypeError, 'resource: set needs an input');
  });

  it('aborts when its last observer leaves, holds no reaction or timer, and starts anew for the next', async () => {
    const user = make({ every: 100 });
    const stops = [observe(user), observe(user)];
    await tick(2);
    stops[0]();
    await tick(2);
    expect(signals[0].aborted).to.equal(false);
    stops[1]();
    await tick();
    expect([signals[0].aborted, timers(), getObserverTree(id).observers]).to.eql([true, 0, undefined]);
    const stop = observe(user);
    await tick(10);
    stop();
    await tick();
    expect([log.slice(2), timers()]).to.eql([['loading', 'a2'], 0]);
  });

  it('keeps its value for the next observer, and refreshes once staleAfter has passed', async () => {
    const user = make({ staleAfter: 100 });
    for (const pause of [0, 99, 1, 0]) {
      await tick(pause);
      const stop = observe(user);
      await tick(pause === 99 ? 0 : 10);
      stop();
    }
    expect([loads, log]).to.eql([
      ['a@0', 'a@110'],
      ['loading', 'a1', 'a1', 'a1', 'a1 refreshing', 'a2', 'a2'],
    ]);
  });

  it('loads the input that it has when it is observed again', async () => {
    const user = make();
    const stop = observe(user);
    await tick(10);
    stop();
    await tick();
    choose('b');
    await tick(10);
    observe(user);
    await tick(10);
    expect([loads, log]).to.eql([
      ['a@0', 'b@20'],
      ['loading', 'a1', 'loading', 'b2'],
    ]);
  });

  it('polls while it is observed, after a failure too, and not while the page is hidden or it is idle', async () => {
    const user = make({ every: (_value, error) => (error ? 200 : 100) });
    const stop = observe(user);
    await tick(115);
    failing = true;
    await tick(55);
    stop();
    await tick(50);
    failing = false;
    observe(user);
    await tick(120);
    setPage('hidden');
    await tick(660);
    setPage('visible');
    choose(undefined);
    await tick(1000);
    expect([loads, timers()]).to.eql([['a@0', 'a@110', 'a@320', 'a@1000'], 0]);
  });

  it('reloads with no observer, waits for a load that replaces its own, and never rejects', async () => {
    const user = make({ every: 100 });
    const { reload } = user;
    const first = reload().then(() => log.push(user.value));
    await tick(5);
    reload();
    await tick(10);
    await first;
    failing = true;
    await Promise.all([reload(), tick(10)]);
    expect([log, textOf(user), timers()]).to.eql([['a2'], 'a2 error', 0]);
    failing = false;
    reload();
    observe(user);
    await tick(10);
    expect(loads).to.have.length(4);
  });

  it("uses a decorated method's cache but for a reload, and cancels its call", async () => {
    const get = trackAsync(
      cache((input) => load(input, { sleep: delay })),
      { swallowErrors: true },
    );
    const user = resource(
      () => id.get(),
      (input) => get(input),
    );
    observe(user);
    for (const next of ['b', 'a', 'c', 'b']) await tick(next === 'b' && loads.length > 2 ? 5 : 10).then(() => choose(next));
    await tick();
    expect([loads.length, runInAction(() => isBusy(get)), user.value]).to.eql([3, false, 'b2']);
    await Promise.all([user.reload(), tick(10)]);
    expect([user.value, runInAction(() => peek(get, 'b'))]).to.eql(['b4', 'b4']);
    failing = true;
    await Promise.all([user.reload(), tick(10)]);
    expect(textOf(user)).to.equal('b4 error');
  });

  it('is a target: owners, events, cancel, reset and dispose cover it', async () => {
    const app = {};
    const [user, types] = [own(app, make({ every: 1000 })), []];
    subscribe(app, ({ type, args }) => type === 'call' && types.push(...args));
    observe(user);
    await tick(5);
    expect(runInAction(() => isBusy(app))).to.equal(true);
    cancel(app);
    await Promise.all([user.reload(), tick(10)]);
    reset(app);
    choose('b');
    await dispose(app);
    choose('c');
    await Promise.all([user.reload(), tick(10)]);
    expect([log, types, timers()]).to.eql([['loading', 'idle', 'loading', 'a2', 'idle', 'loading', 'idle'], ['a', 'a', 'b'], 0]);
  });

  it('loads for a new observer after a cancellation', async () => {
    const user = make();
    const stop = observe(user);
    await tick(5);
    stop();
    cancel(user);
    await tick();
    observe(user);
    await tick(10);
    expect(log).to.eql(['loading', 'loading', 'a2']);
  });

  it('loads when a computed value comes to read it', async () => {
    const [user, isShown] = [make(), observable.box(false)];
    const text = computed(() => isShown.get() && textOf(user));
    autorun(() => log.push(text.get()));
    runInAction(() => isShown.set(true));
    await tick(10);
    runInAction(() => isShown.set(false));
    await tick();
    expect([log, getObserverTree(id).observers]).to.eql([[false, 'loading', 'a1', false], undefined]);
  });

  it('shows what its source throws, and takes a constant source', async () => {
    const user = resource(() => JSON.parse(id.get()), load);
    observe(user);
    observe(resource(() => null, load));
    await tick(10);
    expect([user.error.name, log]).to.eql(['SyntaxError', ['error', 'loading', 'null1']]);
    expect(resource(async () => 1, load).error.message).to.equal(
      'resource: the source must give its answer at once, not a promise',
    );
  });

  it('works as a field under makeAutoObservable, as a poll, a list and a cache do', async () => {
    class Vm {
      id = 'a';
      user = resource(() => this.id, load);
      name = resource(() => this.user.value, load);
      status = poll(() => delay(10, this.id), { every: 100, until: () => this.id === 'a' });
      list = new PagedList();
      constructor() {
        makeAutoObservable(this);
      }
      @cache({ staleAfter: 0 }) async get() {
        return 'got';
      }
    }
    const vm = new Vm();
    autorun(() => (log[0] = [vm.name.value, vm.status.value, vm.list.results.total, peek(vm, 'get')]));
    await vm.get().then(() => vm.get());
    await runInAction(() => vm.list.start(5, true, async () => ({ entities: [1] })));
    await tick(20);
    expect(log[0]).to.eql(['a12', 'a', 1, 'got']);
  });

  it("makes the manual's spinner, which shows only after a delay", async () => {
    const work = trackAsync(delay);
    const slow = resource(
      () => (isBusy(work) ? Symbol() : undefined),
      (_spell, run) => run.sleep(200).then(() => true),
    );
    autorun(() => log.push(`${!!slow.value}@${now()}`));
    for (const ms of [300, 100, 250]) {
      work(ms);
      await tick(50);
      work(10);
      await tick(350);
    }
    expect(log).to.eql(['false@0', 'true@200', 'false@300', 'true@1000', 'false@1050']);
  });

  it('checks its arguments', () => {
    expect(() => resource(1, load)).to.throw(TypeError, 'resource: source must be a function, not 1');
    expect(() => resource(() => 1)).to.throw(TypeError, 'resource: load must be a function');
    expect(() => make({ staleAfter: -1 })).to.throw(TypeError, 'resource: staleAfter must be a number of ms from 0');
  });

  it('still owes a reload that was aborted when its last observer left', async () => {
    const user = make();
    const stop = observe(user);
    await tick(10);
    user.reload();
    stop();
    await tick(100);
    observe(user);
    await tick(10);
    expect(log.slice(3)).to.eql(['a1', 'a1 refreshing', 'a3']);
  });

  it('owes its next observer a reload that was cancelled', async () => {
    const user = make();
    const stop = observe(user);
    await tick(10);
    user.reload();
    cancel(user);
    await tick(100);
    stop();
    await tick();
    observe(user);
    await tick(10);
    expect(user.value).to.equal('a3');
  });

  it('shows the previous value only while it is loading, and never one from before a failure or a pause', async () => {
    observe(make({ keepPrevious: true }));
    for (const [next, fails] of [['b', true], ['c'], [undefined], ['d']]) {
      await tick(10);
      failing = fails;
      choose(next);
    }
    await tick(10);
    expect(log).to.eql(['loading', 'a1', 'a1 loading', 'error', 'loading', 'c3', 'idle', 'loading', 'd4']);
  });

  for (const end of [cancel, reset]) {
    it(`loads for an observer that comes in the very tick in which the last left and ${end.name} was called`, async () => {
      const user = make();
      const stop = observe(user);
      await tick(5);
      stop();
      end(user);
      observe(user);
      await tick(10);
      expect(log).to.eql(['loading', 'loading', 'a2']);
    });
  }

  it('tries a failure again for a new observer once it is over a second old', async () => {
    const user = make();
    failing = true;
    for (let count = 0; count < 50; count++) {
      const stop = observe(user);
      await tick(20);
      stop();
    }
    await tick(20);
    expect([loads.length, user.error]).to.eql([1, error]);
    [failing, log] = [false, []];
    observe(user);
    await tick(10);
    expect(log).to.eql(['loading', 'a2']);
  });

  it('keeps its error while it polls a server that is down', async () => {
    failing = true;
    observe(make({ every: 100 }));
    await tick(300);
    failing = false;
    await tick(50);
    expect(log).to.eql(['loading', 'error', 'a4']);
  });

  it('skips the cache for a repeat of a generator loader too', async () => {
    const get = cache((input) => load(input, { sleep: delay }));
    const user = resource(
      () => 'a',
      function* (input) {
        yield null;
        return yield get(input);
      },
    );
    for (let count = 0; count < 2; count++) await Promise.all([user.reload(), tick(10)]);
    expect(user.value).to.equal('a2');
  });

  for (const end of [cancel, reset]) {
    it(`goes on polling after ${end.name} has ended a load`, async () => {
      const user = make({ every: 100 });
      observe(user);
      await tick(5);
      end(user);
      await tick(110);
      expect([loads, user.value]).to.eql([['a@0', 'a@105'], 'a2']);
    });
  }

  it('lets a reload with no observer land, although a computed value has read it meanwhile', async () => {
    const user = make();
    user.reload();
    runInAction(() => computed(() => user.value).get());
    await tick(10);
    expect(user.value).to.equal('a1');
  });
});
