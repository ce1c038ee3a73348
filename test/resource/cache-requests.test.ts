import { expect } from 'chai';
import { autorun } from 'mobx';
import { cache, dispose, invalidate, mustFinish, optimistic, prime, resource } from 'underway';
import { delay, tick, useClock } from '../support/helpers';

describe('the requests of resources over a cache', () => {
  useClock();
  let requests;
  beforeEach(() => (requests = []));
  function observe(id, load) {
    const made = resource(() => id, load);
    autorun(() => made.value);
    return made;
  }

  for (const [id, args] of [
    [0, [0]],
    [0, [0, 'en']],
    [29, [29, 'en']],
  ]) {
    it(`one of 30 rows reloads for invalidate(${args}), though the cache keeps only 20`, async () => {
      const get = cache((row, _language) => delay(1, { count: requests.push(row) }), { max: 20 });
      for (let row = 0; row < 30; row++) observe(row, () => get(row, 'en'));
      await tick(10);
      requests = [];
      invalidate(get, ...args);
      await tick(100);
      expect(requests).to.eql([id]);
    });
  }

  it('a row whose entry was evicted reloads when it returns after very many invalidations', async () => {
    const get = cache((id) => delay(1, { count: requests.push(id) }), { ttl: 0 });
    const row = resource(
      () => 0,
      (id) => get(id),
    );
    await Promise.all([row.ensure(), tick(5)]);
    for (let id = 0; id < 1500; id++) invalidate(get, id);
    await Promise.all([row.ensure(), tick(5)]);
    expect(requests).to.eql([0, 0]);
  });

  it('results that are not stored load once, though each body primes the other key', async () => {
    const get = cache(async (id) => (await delay(5, requests.push(id)), prime(get, [3 - id], {}), { id }), { ttl: 0 });
    for (const id of [1, 2]) observe(id, () => get(id));
    await tick(500);
    expect(requests).to.eql([1, 2]);
  });

  it('an always stale number that differs each time is refreshed once', async () => {
    const get = cache((id) => delay(5, requests.push(id)), { staleAfter: 0 });
    await Promise.all([get(1), tick(10)]);
    const count = observe(1, async (id) => await get(id));
    await tick(500);
    expect([count.value, requests.length]).to.eql([2, 2]);
  });

  for (const [when, writeAt, closeAt] of [
    ['the load ends during the write', 1, 15],
    ['the page is closed during both', 1, 2],
    ['the write begins before the load', -1, 15],
  ]) {
    it(`a page that is opened again shows an optimistic write, if ${when}`, async () => {
      let title = 'old';
      const get = cache(() => delay(10, { title }));
      const load = async (id) => await get(id);
      const book = observe(1, load);
      const apply = (change) => change(book, () => ({ title: 'new' }));
      const rename = mustFinish(optimistic(() => delay(30).then(() => (title = 'new')), { apply }));
      if (writeAt > 0) await tick(writeAt);
      void rename();
      await tick(closeAt);
      void dispose(book);
      await tick(100);
      const reopened = observe(1, load);
      await tick(100);
      expect(reopened.value).to.eql({ title: 'new' });
    });
  }
});
