import { expect } from 'chai';
import { autorun } from 'mobx';
import { cancel, invalidate, latestOnly, mustFinish, optimistic, own, PagedList, reset, resource } from 'underway';
import { catchReports, delay, rejectionOf, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { aborts, app, fetchRows, loads, refusal, server, useRowServer, withRow, writer } from './row-server';

describe('a write to a resource or a list', () => {
  useClock();
  useRowServer();
  const distinct = (values) => values.filter((value, index) => value && value !== values[index - 1]);

  for (const [name, open] of Object.entries({
    resource: (get) => {
      const read = resource(
        () => 1,
        (_input, run) => get(run.signal),
      );
      return { read, text: () => read.value?.join(), refresh: read.reload };
    },
    list: (get) => {
      const read = new PagedList({ id: (row) => row });
      read.start(10, true, async (_page, _perPage, signal) => ({ entities: await get(signal) }));
      return { read, text: () => read.results.entities.join(), refresh: () => read.refresh() };
    },
  })) {
    describe(`change of a ${name}`, () => {
      let read, refresh, shown, add;
      async function start(get = fetchRows, ms = 10) {
        let text;
        ({ read, refresh, text } = open(get));
        own(app, read);
        shown = seen(text);
        add = writer({ apply: (change, { row }) => change(read, withRow(row)) });
        await tick(ms);
      }

      it('shows at once on plain rows, and costs no load when nothing overlaps', async () => {
        await start();
        add({ row: 'c' });
        expect(shown.at(-1)).to.equal('a,b,c');
        await tick(500);
        expect([distinct(shown), loads]).to.eql([['a,b', 'a,b,c'], [0]]);
      });

      it('takes back only the update that failed, and loads once when the last write has ended', async () => {
        await start();
        add({ row: 'c', ms: 20, fails: true });
        add({ row: 'd' });
        await tick(500);
        expect([distinct(shown), loads]).to.eql([
          ['a,b', 'a,b,c', 'a,b,c,d', 'a,b,d'],
          [0, 60],
        ]);
      });

      it('aborts a repeat in flight, puts off those that come, and makes one load of them', async () => {
        await start();
        invalidate(read);
        await tick(2);
        add({ row: 'c' });
        for (let count = 0; count < 3; count++) await tick(10).then(() => invalidate(read));
        await tick(500);
        expect([distinct(shown), loads, aborts]).to.eql([['a,b', 'a,b,c'], [0, 10, 62], 1]);
      });

      it('lets a load that the app asks for land, beneath an update that succeeded after it began', async () => {
        await start((signal) => fetchRows(signal).then((rows) => (loads.length > 1 ? delay(20, rows) : rows)));
        refresh();
        add({ row: 'c', ms: 10 });
        add({ row: 'd', ms: 100 });
        await tick(500);
        expect([distinct(shown), loads]).to.eql([
          ['a,b', 'a,b,c', 'a,b,c,d'],
          [0, 10, 110],
        ]);
      });

      it('lets go of an update once a later load has landed', async () => {
        await start();
        await Promise.all([add({ row: 'c' }), tick(50)]);
        server.splice(0, Infinity, 'z');
        await Promise.all([refresh(), tick(10)]);
        expect(shown.at(-1)).to.equal('z');
      });

      it('waits for a value, and lets the first load run', async () => {
        await start(fetchRows, 0);
        add({ row: 'c' });
        await tick(10);
        expect(distinct(shown)).to.eql(['a,b,c']);
      });

      it('gives a temporary row its real id, through a refresh', async () => {
        await start();
        const create = writer({
          apply: (change, { row }) => change(read, withRow(row)),
          confirm: (change, saved) => change(read, withRow(saved)),
        });
        const resumed = create({ row: 'temp' }).then(() => shown.at(-1));
        refresh();
        await tick(500);
        expect([distinct(shown), await resumed]).to.eql([['a,b', 'a,b,temp', 'a,b,real'], 'a,b,real']);
      });

      it('loads again when a cancelled write has really ended, since it may reach the server late', async () => {
        await start();
        cancel(add({ row: 'c' }));
        await tick(500);
        expect(shown.at(-1)).to.equal('a,b,c');
      });

      it('owes nothing after a reset, also for a write that is spared and fails', async () => {
        await start();
        const reports = catchReports();
        add({ row: 'c' });
        writer({ apply: (change) => change.affects(read) }, mustFinish)({ row: 'd', fails: true });
        invalidate(read);
        await tick();
        reset(app);
        await tick(500);
        expect([loads, reports]).to.eql([[0], [refusal]]);
      });

      it('folds the updates that have succeeded, and calls each once', async () => {
        await start();
        let calls = 0;
        const bump = optimistic(async () => {}, { apply: (change) => change(read, (rows) => [`a${++calls}`, rows[1]]) });
        for (let count = 0; count < 100; count++) await bump();
        expect([shown.at(-1), calls]).to.eql(['a100,b', 100]);
      });

      for (const [cause, update] of Object.entries({
        'must be a function': {},
        'an update must return the new value': (_rows) => {},
        'an update must give its answer at once': async (rows) => rows,
      })) {
        it(`is refused: ${cause}`, async () => {
          await start();
          const send = optimistic(() => expect.fail('ran'), { apply: (change) => change(read, update) });
          expect((await rejectionOf(send())).message).to.include(cause);
          invalidate(read);
          await tick(10);
          expect([distinct(shown), loads.length]).to.eql([['a,b'], 2]);
        });
      }
    });
  }

  it("takes a set from a write's own body in the place of its update, beneath newer ones", async () => {
    const text = resource(
      () => 1,
      () => '',
    );
    await text.reload();
    const type = optimistic(
      function* (letter, ms) {
        yield delay(ms);
        if (ms < 50) text.set(letter.toUpperCase());
      },
      { apply: (change, letter) => change(text, (old) => old + letter) },
    );
    Promise.all([type('a', 10), type('b', 50)]);
    await tick(10);
    expect(text.value).to.equal('Ab');
  });

  for (const id of [(row) => row, undefined]) {
    it(`skips no row of the next page after a delete, ${id ? 'with' : 'without'} ids`, async () => {
      server.push(...'cdef');
      const list = new PagedList({ id });
      await list.start(2, true, async (page) => ({ entities: server.slice(page * 2 - 2, page * 2), total: server.length }));
      await optimistic(async () => server.shift(), { apply: (change) => change(list, (rows) => rows.slice(1)) })();
      await tick();
      expect(list.results.total).to.equal(5);
      while (list.state.hasMorePages) await list.getNextPage();
      expect(list.results.entities).to.eql([...'bcdef']);
    });
  }

  for (const kind of ['resource', 'member']) {
    it(`does not load a ${kind} again for a write that its own load has made`, async () => {
      function* load() {
        yield fetchRows();
        yield markRead({ row: 'c', ms: 6 });
      }
      const read = kind === 'member' ? latestOnly(load) : resource(() => 1, load);
      const markRead = writer({ apply: (change) => change.affects(read) });
      if (kind === 'member') read();
      else autorun(() => read.value);
      await tick(200);
      expect(loads).to.eql([0]);
    });
  }

  it('loads a list whose results were assigned during a write', async () => {
    const list = new PagedList();
    await Promise.all([list.start(5, true, async () => ({ entities: await fetchRows() })), tick(10)]);
    writer({ apply: (change) => change(list, withRow('temp')) })({ row: 'temp' });
    list.results = { ...list.results };
    await tick(100);
    expect(list.results.entities).to.eql(['a', 'b', 'real']);
  });
});
