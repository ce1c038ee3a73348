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
import { delay, now, tick, useClock } from '../support/helpers';

describe('a write that names what it affects', () => {
  useClock();
  const refusal = new Error('refused');
  let server, loads, aborts, app;
  beforeEach(() => ([server, loads, aborts, app] = [['a', 'b'], [], 0, {}]));

  /** Reads the server at once, and answers in 10 ms. */
  function fetchRows(signal?) {
    loads.push(now());
    signal?.addEventListener('abort', () => aborts++);
    return delay(10, [...server]);
  }

  /** A write that the server takes after 5 ms, and answers after `ms`. */
  function writer(options, wrap = (fn) => fn) {
    const send = async ({ row, ms = 50, fails }) => {
      await delay(5);
      if (!fails) server.push(row.replace('temp', 'real'));
      await delay(ms - 5);
      if (fails) throw refusal;
      return row.replace('temp', 'real');
    };
    return own(app, trackAsync(wrap(optimistic(send, options)), { swallowErrors: true }));
  }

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
