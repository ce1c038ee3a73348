import { expect } from 'chai';
import { PagedList } from 'underway';
import { tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { idsIn, load, loadRest, range, rowsOf, serve, settle } from '../support/list-server';

describe("a list's rows and total after local edits", () => {
  useClock();
  let list;
  const ids = () => idsIn(list);
  beforeEach(() => (list = new PagedList({ id: 'id' })));

  describe('insert', () => {
    it('moves a row that is shown already, and counts it once', async () => {
      await load(list, serve(9));
      list.insert({ id: 1 }, 1);
      expect([ids(), list.results.total]).to.eql([[2, 1, 3], 9]);
      list.insert({ id: 3 }, 0);
      expect([ids(), list.results.total]).to.eql([[3, 2, 1], 9]);
    });

    it('puts a row last if its index is at the end or beyond', async () => {
      await load(list, serve(3));
      list.insert({ id: 4 }, 3);
      list.insert({ id: 5 }, 99);
      expect([ids(), list.results.total]).to.eql([range(1, 5), 5]);
    });

    it('lets a refresh bring a row that was removed before', async () => {
      await load(list, serve(9));
      list.remove(2);
      list.insert({ id: 2 });
      await settle(list.refresh());
      expect(ids()).to.eql([1, 2, 3]);
    });

    it('is not made again on a refresh if the row has been removed since', async () => {
      await load(list, serve(9));
      list.refresh();
      list.insert({ id: 50 });
      list.remove(50);
      await tick(10);
      expect([ids(), list.results.total]).to.eql([[1, 2, 3], 9]);
    });

    it('replaces a shown row where the refresh in flight puts it', async () => {
      await load(list, serve(9));
      list.refresh();
      list.insert({ id: 3, tag: 'new' });
      await tick(10);
      expect(list.results.entities).to.eql([{ id: 1 }, { id: 2 }, { id: 3, tag: 'new' }]);
    });

    for (const [when, pages, begin] of [
      ['at rest', 2, () => {}],
      ['during a load-more', 2, () => list.getNextPage()],
      ['during a refresh of one page', 1, () => list.refresh()],
      ['during a switch', 2, (server) => list.start(3, false, server.fetch)],
    ]) {
      it(`costs no step back ${when}`, async () => {
        const server = await load(list, serve(15), pages);
        begin(server);
        list.insert({ id: 50 });
        await loadRest(list);
        await loadRest(list);
        expect([ids(), server.asked]).to.eql([[50, ...range(1, 15)], [...new Set(server.asked)]]);
        expect(server.asked[0]).to.equal(/refresh|switch/.test(when) ? 1 : 3);
      });
    }
  });

  describe('update', () => {
    it("keeps a row's class, and leaves the old object as it was", async () => {
      class Row {
        id = 1;
        tag = 'old';
      }
      const row = new Row();
      await list.start(3, true, async () => ({ entities: [row] }));
      list.update(1, { tag: 'new' });
      expect(list.results.entities[0]).to.be.instanceOf(Row).and.include({ tag: 'new' });
      expect(row.tag).to.equal('old');
    });

    it('knows a row only by its new id, and drops another row that had that id', async () => {
      await load(list, serve(9));
      list.update(1, { id: 3, tag: 'was 1' });
      expect([list.results.entities, list.results.total]).to.eql([[{ id: 3, tag: 'was 1' }, { id: 2 }], 8]);
      expect([list.update(1, {}), list.remove(3), ids()]).to.eql([false, true, [2]]);
    });

    for (const [when, begin] of Object.entries({
      'before it': () => {},
      'during a load-more': () => list.getNextPage(),
      'during a refresh that it replaces': () => list.refresh(),
    })) {
      it(`gives way to a refresh if it was made ${when}`, async () => {
        await load(list, serve(9));
        begin();
        list.update(1, { tag: 'local' });
        await settle(list.refresh());
        expect(list.results.entities[0]).to.eql({ id: 1 });
      });
    }
  });

  describe('remove', () => {
    it('lowers the total, also when a page still brings the row', async () => {
      await load(list, serve(9));
      list.remove(2);
      expect(list.results.total).to.equal(8);
      await settle(list.refresh());
      expect([ids(), list.results.total]).to.eql([[1, 3], 8]);
    });

    it('leaves the total at the number of rows if the server gives none', async () => {
      await load(list, serve(9, { withTotal: false }));
      list.remove(5);
      await settle(list.getNextPage());
      expect([ids(), list.results.total]).to.eql([[1, 2, 3, 4, 6], 5]);
    });

    it('costs no step back for a row that was inserted since the last page', async () => {
      const server = await load(list, serve(9));
      list.insert({ id: 50 });
      list.remove(50);
      await settle(list.getNextPage());
      expect([ids(), server.asked]).to.eql([range(1, 6), [2]]);
    });

    it('steps back for an inserted row that a later page has counted', async () => {
      const server = await load(list, serve(9));
      server.rows.unshift({ id: 0 });
      list.insert({ id: 0 });
      await settle(list.getNextPage());
      server.delete(0);
      list.remove(0);
      await loadRest(list);
      expect(ids()).to.eql(range(1, 9));
    });

    it('steps back for a loaded row that was moved first', async () => {
      const server = await load(list, serve(9));
      list.insert({ id: 2 }, 0);
      server.delete(2);
      list.remove(2);
      await loadRest(list);
      expect(ids()).to.eql([1, ...range(3, 9)]);
    });

    it('steps back once for a row that is removed again during a load', async () => {
      const server = await load(list, serve(12));
      list.remove(99);
      list.getNextPage();
      list.remove(99);
      await loadRest(list);
      expect(server.asked).to.eql([2, 3, 4]);
    });

    it('does not end the list at a last page that may have left a row out', async () => {
      const server = await load(list, serve(6));
      server.delete(1);
      list.getNextPage();
      list.remove(1);
      await tick(10);
      expect([ids(), list.results.total, list.state.hasMorePages]).to.eql([[2, 3, 5, 6], 5, true]);
      await loadRest(list);
      expect([ids(), list.results.total, list.results.page]).to.eql([range(2, 6), 5, 2]);
    });

    it('does not bring back a row that is removed while a row before it is missing', async () => {
      const server = await load(list, serve(9));
      server.delete(1);
      list.getNextPage();
      list.remove(1);
      await tick(10);
      server.delete(5);
      list.remove(5);
      await loadRest(list);
      expect(ids()).to.eql([2, 3, 4, 6, 7, 8, 9]);
    });

    it('is forgotten by the next start', async () => {
      const server = await load(list, serve(9));
      list.remove(2);
      await settle(list.start(3, false, server.fetch));
      expect(ids()).to.eql([1, 2, 3]);
    });
  });

  describe('assigned results', () => {
    it('count as loaded, and take their total from the rows unless it is given', () => {
      const shown = seen(() => [list.state.dataLoaded, list.results.total, list.results.page]);
      list.results = { entities: rowsOf(1, 2) };
      list.results = { entities: rowsOf(1), total: 7, page: 2 };
      list.results = { entities: [] };
      expect(shown).to.eql([
        [false, 0, 0],
        [true, 2, 0],
        [true, 7, 2],
        [true, 0, 2],
      ]);
    });

    it('end the list if their page reaches their total, and open it again if not', async () => {
      await load(list, serve(9));
      list.results = { entities: rowsOf(...range(1, 9)), total: 9, page: 3 };
      expect(list.state.hasMorePages).to.equal(false);
      list.results = { entities: rowsOf(...range(1, 6)), total: 9, page: 2 };
      expect(list.state.hasMorePages).to.equal(true);
    });

    it('leave the place of the next page alone if their page is the same', async () => {
      const server = await load(list, serve(9));
      server.delete(1);
      list.remove(1);
      list.results = { entities: rowsOf(3, 2) };
      await loadRest(list);
      expect(ids()).to.eql([3, 2, ...range(4, 9)]);
    });

    it('end neither a list with cursors, nor one whose first page is still to come', async () => {
      await list.start(1, true, async () => ({ entities: rowsOf(1), nextCursor: 'a' }));
      list.results = { entities: [], total: 0, page: 5 };
      expect(list.state.hasMorePages).to.equal(true);
      await load(list, Object.assign(serve(9), { failing: true }));
      list.results = { entities: [], total: 0, page: 5 };
      expect(list.state.hasMorePages).to.equal(true);
    });

    it('are refreshed from the first page if they name no page', async () => {
      await load(list, serve(9));
      list.results = { entities: [], total: 9, page: 0 };
      await settle(list.refresh());
      expect(ids()).to.eql([1, 2, 3]);
    });
  });

  it('names the argument that is wrong, and keeps its rows', async () => {
    await load(list, serve(3));
    for (const [act, cause] of [
      [() => new PagedList({ id: {} }), /PagedList: id must/],
      [() => list.start(1.5, true, () => {}), /PagedList.start: perPage/],
      [() => list.start(1, 'yes', () => {}), /PagedList.start: clearData/],
      [() => list.start(1, true), /PagedList.start: fetchPage/],
      [() => list.insert({ id: 4 }, -1), /PagedList.insert: at/],
      [() => list.insert(null), /PagedList: a row has no id/],
      [() => (list.results = undefined), /PagedList: results needs/],
      [() => (list.results = { entities: [], total: -1 }), /PagedList: total/],
      [() => (list.results = { entities: [], page: 0.5 }), /PagedList: page/],
      [() => new PagedList().update(1, {}), /PagedList: .*`id` option/],
      [() => new PagedList({ id: async () => 1 }).insert({}), /PagedList: id .*not a promise/],
    ])
      expect(act).to.throw(TypeError, cause);
    expect(ids()).to.eql([1, 2, 3]);
  });
});
