import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { cache, debounce, fresh, isBusy, latestOnly, limit, queueLatest } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('@cache', () => {
  useClock();

  /** Each execution returns its own number. */
  function counter() {
    let count = 0;
    return (_id, ms = 0) => (++count, ms ? delay(ms, count) : Promise.resolve(count));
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
});
