import { expect } from 'chai';
import { cache, coalesce, fresh, invalidate, limit, reset } from 'underway';
import { delay, tick, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('@cache', () => {
  useClock();

  /** Each execution returns its own number. */
  function counter() {
    let count = 0;
    return (_id, ms = 0) => (++count, ms ? delay(ms, count) : Promise.resolve(count));
  }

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

  it('refuses to invalidate a member that has no cache', () => {
    expect(() => invalidate(limit(makeWork().work, 1))).to.throw(TypeError, 'invalidate: work has no @cache');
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
});
