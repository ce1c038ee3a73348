import { expect } from 'chai';
import { cache, coalesce, fresh, invalidate, isBusy, limit, reset } from 'underway';
import { delay, follow, rejectionOf, tick, timers, useClock } from '../support/helpers';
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
});
