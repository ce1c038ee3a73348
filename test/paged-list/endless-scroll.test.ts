import { expect } from 'chai';
import { autorun, computed } from 'mobx';
import { dispose, drain, invalidate, mustFinish, optimistic, own, PagedList } from 'underway';
import { delay, tick, useClock } from '../support/helpers';
import { idsIn, load, loadRest, range, rowsOf, serve, settle } from '../support/list-server';
import { seen } from '../support/observe';

describe('a list that loads more by itself', () => {
  useClock();
  let list;
  beforeEach(() => (list = new PagedList({ id: 'id' })));

  it('canLoadMore is true only between pages', async () => {
    const canLoadMore = computed(() => list.canLoadMore);
    const values = seen(() => canLoadMore.get());
    await load(list, serve(6), 2);
    expect(values).to.eql([false, true, false]);
  });

  it('canLoadMore drives a scroll to the end, and stops it at a failing page', async () => {
    const server = await load(list, serve(9));
    server.failing = true;
    autorun(() => list.canLoadMore && list.getNextPage());
    await tick(2000);
    expect([server.asked, list.canLoadMore]).to.eql([[2], false]);
    server.failing = false;
    await settle(list.getNextPage());
    expect([server.asked, idsIn(list)]).to.eql([[2, 2, 3], range(1, 9)]);
  });

  for (const [name, end] of Object.entries({ dispose, drain, clear: () => list.clear() })) {
    it(`${name} ends a loop that loads all, and canLoadMore`, async () => {
      await load(list, serve(900));
      const values = seen(() => list.canLoadMore);
      await settle(end(list));
      let turns = 0;
      while (list.state.hasMorePages && !list.state.errored && ++turns < 10) await list.getNextPage();
      expect([turns, values]).to.eql([0, [true, false]]);
    });
  }

  it('canLoadMore is false while dispose waits for a write', async () => {
    const page = {};
    await load(own(page, list), serve(9));
    const save = mustFinish(() => delay(10));
    void own(page, save)();
    const disposed = dispose(page);
    expect(list.canLoadMore).to.equal(false);
    await settle(disposed);
  });

  for (const [part, read] of Object.entries({
    errored: () => list.state.errored,
    lastPage: () => list.lastPage,
    canLoadMore: () => list.canLoadMore,
  })) {
    it(`reloads after a failure, when only ${part} is still observed`, async () => {
      const server = await load(list, serve(9));
      autorun(read);
      autorun(() => list.results)();
      server.failing = true;
      await settle(list.getNextPage());
      server.failing = false;
      await settle(invalidate(list));
      expect([server.asked, list.state.errored]).to.eql([[2, 1], false]);
    });
  }

  describe('skips no row', () => {
    for (const moved of [[1], [1, 2], [2]]) {
      it(`after an optimistic move of ${moved} to the end`, async () => {
        const server = await load(list, serve(8));
        const move = (rows) => [...rows.filter(({ id }) => !moved.includes(id)), ...rowsOf(...moved)];
        await optimistic(async () => (server.rows = move(server.rows)), { apply: (change) => change(list, move) })();
        await loadRest(list);
        expect(list.results.entities).to.eql(server.rows);
      });
    }

    for (const options of [{ id: 'id' }, {}]) {
      for (const isLoading of [false, true]) {
        it(`after a deletion that is shown by assigning results, ${options.id ? 'with' : 'without'} ids${isLoading ? ', while a page loads' : ''}`, async () => {
          list = new PagedList(options);
          const server = await load(list, serve(9));
          server.delete(1);
          if (isLoading) void list.getNextPage();
          list.results = { ...list.results, entities: list.results.entities.slice(1) };
          await loadRest(list);
          expect(idsIn(list)).to.eql(range(2, 9));
        });
      }
    }
  });

  it('shows an update of a row whose page is in flight, unless the row is inserted afterwards', async () => {
    await load(list, serve(6));
    void list.getNextPage();
    expect(list.update(4, { text: 'a', seen: true })).to.equal(false);
    list.update(4, { text: 'b' });
    list.update(5, { text: 'old' });
    list.insert({ id: 5, text: 'new' });
    await tick(10);
    expect(list.results.entities.filter(({ text }) => text)).to.eql([
      { id: 5, text: 'new' },
      { id: 4, text: 'b', seen: true },
    ]);
  });

  it('refuses a function for a patch, and a word for clearData', async () => {
    await load(list, serve(6));
    expect(() => list.update(1, (row) => row)).to.throw(TypeError, 'PagedList.update: the patch must be an object');
    expect(() => list.clear('no')).to.throw(TypeError, "clearData must be true or false, not 'no'");
    expect(idsIn(list)).to.eql([1, 2, 3]);
  });
});
