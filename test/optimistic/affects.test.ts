import { expect } from 'chai';
import { autorun } from 'mobx';
import {
  cache,
  cancel,
  currentRun,
  dropWhileBusy,
  latestOnly,
  optimistic,
  own,
  PagedList,
  reset,
  resource,
  trackAsync,
} from 'underway';
import { delay, tick, useClock } from '../support/helpers';
import { app, fetchRows, loads, refusal, useRowServer, writer } from './row-server';

describe('a write that names what it affects', () => {
  useClock();
  useRowServer();

  describe('change.affects of a member that loads', () => {
    function storeWith(policy) {
      class Store {
        rows = {};
        @trackAsync({ key: (id) => id }) @policy async load(id, ms = 0) {
          this.rows[id] = (await currentRun().guard(fetchRows().then((rows) => delay(ms, rows)))).join();
        }
      }
      const store = own(app, new Store());
      return [store, writer({ apply: (change) => change.affects(store, 'load') })];
    }

    for (const [name, policy] of Object.entries({
      '@latestOnly': latestOnly({ key: (id) => id }),
      '@dropWhileBusy': dropWhileBusy({ key: (id) => id }),
      '@cache': cache(),
    })) {
      it(`makes the newest overlapping call of each key again, under ${name}`, async () => {
        const [store, add] = storeWith(policy);
        await Promise.all([store.load('before'), tick(11)]);
        store.load('slow', 100);
        add({ row: 'c' });
        Promise.all([store.load('during'), store.load('during')]);
        cancel(store.load('cancelled'));
        await tick(1000);
        expect(store.rows).to.eql({ before: 'a,b', slow: 'a,b,c', during: 'a,b,c' });
      });
    }

    for (const [what, [forget, expected]] of Object.entries({
      'its owner': [() => reset(app), ['B']],
      'its target': [(store) => reset(store), ['B']],
      'the member': [(store) => reset(store, 'load'), ['B']],
      'its key': [(store) => reset(store, 'load', 'A'), ['B', 'C']],
      'another key': [(store) => reset(store, 'load', 'Z'), ['A', 'B', 'C']],
    })) {
      it(`repeats only the calls that a reset of ${what} has left`, async () => {
        const [store] = storeWith(latestOnly({ key: (id) => id }));
        // With no owner, so that no reset cancels it.
        optimistic(() => delay(50), { apply: (change) => change.affects(store, 'load') })();
        await Promise.all([store.load('A'), store.load('C'), tick(11)]);
        forget(store);
        await Promise.all([store.load('B'), tick(11)]);
        store.rows = {};
        await tick(100);
        expect(store.rows).to.have.keys(expected);
      });
    }

    it('makes none after a reset, and leaves a failure to nobody', async () => {
      const [store, add] = storeWith(latestOnly());
      Promise.all([add({ row: 'c' }), store.load(1)]);
      await tick(20);
      reset(app);
      await tick(100);
      expect(loads).to.have.length(1);
      const load = latestOnly(() => (loads.push(0) > 2 ? Promise.reject(refusal) : undefined));
      await Promise.all([writer({ apply: (change) => change.affects(load) })({ row: 'd' }), load(), tick(100)]);
      expect(loads).to.have.length(3);
    });
  });

  for (const kind of ['resource', 'list', 'member']) {
    it(`skips a cache that is behind another member, for a ${kind}`, async () => {
      const get = cache(() => fetchRows());
      const copy = trackAsync(async () => [...(await get())]);
      let rows;
      const read = {
        resource: () =>
          resource(
            () => 1,
            () => copy(),
          ),
        list: () => new PagedList(),
        member: () => latestOnly(async () => void (rows = await copy())),
      }[kind]();
      if (kind === 'resource') autorun(() => (rows = read.value));
      if (kind === 'list') autorun(() => (rows = read.results.entities));
      writer({ apply: (change) => change.affects(read) })({ row: 'c' });
      if (kind === 'list') read.start(5, true, async () => ({ entities: await copy() }));
      if (kind === 'member') read();
      await tick(100);
      expect(rows).to.eql(['a', 'b', 'c']);
    });
  }
});
