import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import {
  cache,
  cancel,
  coalesce,
  debounce,
  dropWhileBusy,
  fresh,
  invalidate,
  isBusy,
  latestOnly,
  limit,
  peek,
  queueLatest,
  reset,
  timeout,
} from 'underway';
import { delay, follow, rejectionOf, setSystemTime, tick, timers, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { makeWork } from '../support/work';

describe('@cache', () => {
  useClock();

  /** Each execution returns its own number. */
  function counter() {
    let count = 0;
    return (_id, ms = 0) => (++count, ms ? delay(ms, count) : Promise.resolve(count));
  }

  it('joins calls in flight, and keeps a success for ttl from when it settles, with no timer', async () => {
    const { work, starts } = makeWork();
    const load = cache(work, { ttl: 100 });
    Promise.all([load('a'), load('a')]);
    await tick(109);
    expect([await load('a'), timers()]).to.eql(['a', 0]);
    await tick(1);
    load('a');
    expect(starts).to.eql(['a@0', 'a@110']);
  });

  it('keeps undefined, but not a failure', async () => {
    const { work, starts } = makeWork({ ms: 0, failures: 1 });
    const load = cache(work);
    await rejectionOf(load());
    await load();
    await load();
    expect(starts).to.have.length(2);
  });

  it('puts the least recently used out', async () => {
    const load = cache(counter(), { max: 2 });
    const results = [];
    for (const id of 'abacab') results.push(await load(id));
    expect(results).to.eql([1, 2, 1, 3, 1, 4]);
  });

  it('does not raise the busy flag for a hit', async () => {
    const load = cache(counter());
    await load('a');
    const flags = seen(() => isBusy(load));
    await load('a');
    expect(flags).to.eql([false]);
  });

  it('drops one entry, a member, or all of a target', async () => {
    const next = counter();
    class Vm {
      @cache({ key: (book) => book.id }) load(_book) {
        return next();
      }
    }
    const vm = new Vm();
    const both = () => Promise.all([vm.load({ id: 1 }), vm.load({ id: 2 })]);
    await both();
    invalidate(vm, 'load', { id: 2, title: 'any' });
    expect(await both()).to.eql([1, 3]);
    invalidate(vm, 'load');
    expect(await both()).to.eql([4, 5]);
    invalidate(vm);
    expect(await both()).to.eql([6, 7]);
    reset(vm, 'load');
    expect(await both()).to.eql([8, 9]);
  });

  for (const [stack, wrap] of Object.entries({
    alone: cache,
    'above @coalesce': (fn) => cache(coalesce(fn)),
    'beneath @coalesce': (fn) => coalesce(cache(fn)),
  })) {
    it(`neither stores nor joins a load that was invalidated in flight, ${stack}`, async () => {
      const next = counter();
      const times = [20, 10];
      const load = wrap(() => next('', times.shift()));
      const first = load('a');
      invalidate(load, 'a');
      const second = load('a');
      await tick(20);
      expect([await first, await second, await load('a')]).to.eql([1, 2, 2]);
    });
  }

  it('skips the cache for a fresh call, even a delayed one, and stores its result', async () => {
    const load = limit(cache(counter(), { key: (id) => id }), 1);
    await load('a');
    load('b', 10);
    const reload = follow(fresh(() => load('a')));
    await tick(10);
    expect([reload.value, await load('a')]).to.eql([3, 3]);
  });

  it('does not make the calls inside a fresh body fresh', async () => {
    const inner = cache(counter());
    const outer = cache(() => inner('a'));
    await outer();
    expect(await fresh(() => outer())).to.equal(1);
  });

  it("asks the app's own store first", async () => {
    class Vm {
      known = { a: 'mine', b: null, c: Promise.resolve('later'), d: Promise.resolve(undefined) };
      @cache({
        lookup(id) {
          return this.known[id];
        },
      })
      async load(_id) {
        return 'loaded';
      }
    }
    const vm = new Vm();
    expect(await Promise.all([...'abcde'].map((id) => vm.load(id)))).to.eql(['mine', null, 'later', 'loaded', 'loaded']);
    vm.known.e = 'newer';
    expect([await vm.load('e'), await fresh(() => vm.load('a'))]).to.eql(['newer', 'loaded']);
  });

  it('refuses to invalidate a member that has no cache', () => {
    expect(() => invalidate(limit(makeWork().work, 1))).to.throw(TypeError, 'invalidate: work has no @cache');
  });

  it('expires when either clock says so', async () => {
    const load = cache(counter(), { ttl: 60_000 });
    await load('a');
    setSystemTime(Date.now() + 8 * 3_600_000);
    expect(await load('a')).to.equal(2);
    setSystemTime(0);
    await tick(60_000);
    expect(await load('a')).to.equal(3);
  });

  for (const [kind, options] of Object.entries({
    'all arguments': {},
    'a key': { key: (user, page) => `${user.name} ${page.n}` },
  })) {
    it(`drops the entries whose arguments start as given, by ${kind}`, async () => {
      const next = counter();
      const load = cache((_user, _page) => next(), options);
      const lists = [
        ['ann', 1],
        ['ann', 2],
        ['bob', 1],
      ];
      const all = () => Promise.all(lists.map(([name, n]) => load({ name }, { n })));
      await all();
      invalidate(load, { name: 'ann' }, { n: 2 });
      expect(await all()).to.eql([1, 4, 3]);
      invalidate(load, { name: 'ann' });
      const inFlight = all();
      invalidate(load, { name: 'ann' });
      expect([await inFlight, await all()]).to.eql([
        [5, 6, 3],
        [7, 8, 3],
      ]);
    });
  }

  it('drops a shorter and a longer list of arguments together, and no other', async () => {
    const load = cache(counter());
    const all = () => Promise.all([load('a'), load('a', 0), load('a', 0, 'x'), load(['a', 0])]);
    await all();
    invalidate(load, 'a', 0);
    expect(await all()).to.eql([1, 5, 6, 4]);
  });

  it('does not make the calls of a reaction fresh', async () => {
    const [a, b, flag] = [cache(counter()), cache(counter()), observable.box(0)];
    await Promise.all([a(), b()]);
    const stop = autorun(() => (isBusy(a), flag.get(), b()));
    await fresh(() => (runInAction(() => flag.set(1)), a()));
    stop();
    expect([await a(), await b()]).to.eql([2, 1]);
  });

  it('lets a reaction depend on the arguments of a fresh call', () => {
    const [id, ids] = [observable.box('a'), []];
    const load = cache(async (id) => ids.push(id));
    const stop = autorun(() => fresh(() => load(id.get())));
    runInAction(() => id.set('b'));
    stop();
    expect(ids).to.eql(['a', 'b']);
  });

  for (const [name, mix] of Object.entries({
    '@debounce': (fn) => debounce(fn, 5),
    '@queueLatest': queueLatest,
    '@latestOnly with follow': (fn) => latestOnly(fn, { follow: true }),
  })) {
    it(`makes a new run for a fresh call that shares one under ${name}`, async () => {
      const next = counter();
      const load = mix(cache((id) => (id === 'slow' ? delay(10) : next(id, 1))));
      await Promise.all([load('a'), tick(10)]);
      const calls = Promise.all([load('slow'), fresh(() => load('a')), load('a')]);
      await tick(20);
      expect((await calls)[1]).to.be.above(1);
    });
  }

  it('drops by every start of a long list of arguments, also after an entry was replaced', async () => {
    const load = cache(counter());
    const both = () => Promise.all([load('a', 0, 'x', 'y'), load('a', 0, 'z', 'y')]);
    await both();
    await fresh(() => load('a', 0, 'x', 'y'));
    invalidate(load, 'a', 0, 'x');
    expect(await both()).to.eql([4, 2]);
    invalidate(load, 'a');
    expect(await both()).to.eql([5, 6]);
  });

  it('counts an entry once towards max when a fresh call has replaced it', async () => {
    const load = cache(counter(), { max: 2 });
    await load('a');
    await load('b');
    await fresh(() => load('b'));
    expect([await load('a'), await load('b')]).to.eql([1, 3]);
  });

  describe('a refresh', () => {
    let starts;
    beforeEach(() => (starts = []));
    /** The second run hangs. */
    const hanging = (id) => (starts.push(id) === 2 ? new Promise(() => {}) : delay(10, starts.length));

    for (const ttl of [200, Infinity]) {
      it(`that hangs ends at a @timeout above, with a ttl of ${ttl}`, async () => {
        const get = timeout(cache(hanging, { staleAfter: 50, ttl }), 100);
        for (const pause of [100, 200, 20]) await Promise.all([get(1), tick(pause)]);
        expect(await get(1)).to.equal(3);
      });
    }

    it('that hangs ends with the last caller who has joined it', async () => {
      const get = cache(hanging, { staleAfter: 50, ttl: 200 });
      for (const pause of [100, 200]) await Promise.all([get(1), tick(pause)]);
      cancel(get(1));
      const call = follow(get(1));
      await tick(10);
      expect(call.value).to.equal(3);
    });

    for (const [name, wrap] of Object.entries({
      dropWhileBusy,
      'dropWhileBusy with follow': (fn) => dropWhileBusy(fn, { follow: true }),
      latestOnly,
      'latestOnly with follow': (fn) => latestOnly(fn, { follow: true }),
      debounce: (fn) => debounce(fn, 5),
    })) {
      for (const ids of [
        [1, 2],
        [2, 1],
      ]) {
        it(`gives way to a call under ${name}, in the order ${ids}`, async () => {
          const get = cache(
            wrap((id) => delay(10, `book ${id}`)),
            { staleAfter: 50 },
          );
          await Promise.all([get(1), tick(100)]);
          const calls = ids.map((id) => follow(get(id)));
          await tick(20);
          expect(calls.map(({ value }) => value)).to.eql(ids.map((id) => `book ${id}`));
          expect([peek(get, 1), peek(get, 2)]).to.eql(['book 1', 'book 2']);
        });
      }
    }
  });
});
