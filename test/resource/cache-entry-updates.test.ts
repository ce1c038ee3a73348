import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { cache, invalidate, prime, reset, resource, trackAsync } from 'underway';
import { delay, follow, now, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

describe('the cache entry that a resource follows', () => {
  useClock();
  let id, loads;
  beforeEach(() => ([id, loads] = [observable.box('a'), []]));

  const load = (input) => delay(10, `${input}${loads.push(`${input}@${now()}`)}`);
  const make = (get, options?) =>
    resource(
      () => id.get(),
      (input) => get(input),
      options,
    );
  const choose = (next) => runInAction(() => id.set(next));
  const observe = (user) => autorun(() => user.value);
  const settle = (promise) => tick(20).then(() => promise);

  for (const [what, wrap, loaderOf] of [
    ['a primitive that the loader returns as it is', (text) => text, (get) => get],
    ['an object that the loader awaits', (text) => ({ text }), (get) => async (input) => await get(input)],
  ]) {
    it(`shows with no load when it is primed: ${what}`, async () => {
      const get = cache((input) => load(input).then(wrap));
      let runs = 0;
      const user = make((input) => (runs++, loaderOf(get)(input)));
      observe(user);
      await tick(10);
      prime(get, ['a'], wrap('primed'));
      await tick(10);
      expect([user.value, runs]).to.eql([wrap('primed'), 1]);
    });
  }

  it('costs no request when a primitive that the loader awaits is primed', async () => {
    const get = cache(load);
    const user = make(async (input) => await get(input));
    const values = seen(() => user.value);
    await tick(10);
    prime(get, ['a'], 'primed');
    await tick(10);
    expect([values, loads]).to.eql([[undefined, 'a1', 'primed'], ['a@0']]);
  });

  it('is still followed after its ttl, when the cache is invalidated', async () => {
    const get = cache(load, { ttl: 100 });
    const user = make(get);
    observe(user);
    await tick(1000);
    expect([await user.ensure(), loads]).to.eql(['a1', ['a@0']]);
    invalidate(get);
    await tick(10);
    expect(user.value).to.equal('a2');
  });

  it('is fetched once for two resources when it is invalidated', async () => {
    const get = cache(load);
    const users = [make(get), make(get)];
    users.forEach(observe);
    await tick(10);
    invalidate(get, 'a');
    await tick(100);
    expect([users.map((user) => user.value), loads.length]).to.eql([['a2', 'a2'], 2]);
  });

  it('does not take back a value that set has given, until the entry changes', async () => {
    const get = cache(load);
    const user = make(get);
    observe(user);
    await tick(10);
    user.set('mine');
    expect([await user.ensure(), user.value]).to.eql(['mine', 'mine']);
    prime(get, ['a'], 'primed');
    expect(user.value).to.equal('primed');
  });

  for (const [when, leave] of Object.entries({ 'a new input': () => choose('b'), 'a reset': reset })) {
    it(`is forgotten after ${when}`, async () => {
      const get = cache(load);
      const user = make(get);
      observe(user);
      await tick(10);
      leave(user);
      user.set('mine');
      prime(get, ['a'], 'primed');
      await tick(10);
      expect(user.value).to.equal('mine');
    });
  }

  it('does not end a reload in flight when it is primed', async () => {
    const get = cache(load);
    let isSlow = false;
    const user = make((input) => (isSlow ? delay(50, 'slow') : get(input)));
    observe(user);
    await tick(10);
    isSlow = true;
    user.reload();
    prime(get, ['a'], 'primed');
    follow(user.ensure());
    await tick(50);
    expect(user.value).to.equal('slow');
  });

  it('is not that of a call which has failed', async () => {
    const error = new Error('down');
    const get = cache(() => Promise.reject(error));
    const user = make((input) => get(input).catch((error) => error));
    observe(user);
    await tick();
    prime(get, ['a'], 'primed');
    await tick();
    expect(user.value).to.equal(error);
  });

  it('goes through equals', async () => {
    const get = cache(load);
    const user = make(get, { equals: (a, b) => a.toLowerCase() === b.toLowerCase() });
    observe(user);
    await tick(10);
    prime(get, ['a'], 'A1');
    expect(user.value).to.equal('a1');
  });

  it('does not put off the next poll if it is primed with the same value', async () => {
    const get = cache(load);
    observe(make(get, { every: 100 }));
    await tick(60);
    prime(get, ['a'], 'a1');
    await tick(50);
    expect(loads).to.eql(['a@0', 'a@110']);
  });

  it('is skipped by a reload behind another member, while other caches there are used', async () => {
    let tokens = 0;
    const [token, get] = [cache(async () => ++tokens), cache(load)];
    const between = trackAsync(function* (input) {
      yield token();
      return yield get(input);
    });
    const user = make(between);
    for (let count = 0; count < 2; count++) await settle(user.reload());
    expect([user.value, tokens]).to.eql(['a2', 1]);
  });
});
