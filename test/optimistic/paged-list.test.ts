import { expect } from 'chai';
import { observable } from 'mobx';
import { cancel, coalesce, invalidate, optimistic, PagedList, trackAsync } from 'underway';
import { delay, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { idsIn, load, loadRest, range, rowsOf, serve, settle } from '../support/list-server';

describe('a list that @optimistic changes', () => {
  useClock();
  let list;
  const ids = () => idsIn(list);
  beforeEach(() => (list = new PagedList({ id: 'id' })));

  /** Shows `update` at once. After `ms`, the body calls `answer`. */
  function write(update, answer = () => {}, ms = 50) {
    function* send() {
      yield delay(ms);
      answer();
    }
    return trackAsync(optimistic(send, { apply: (change) => change(list, update) }), { swallowErrors: true })();
  }
  const adding = (id) => (rows) => [{ id }, ...rows];
  const dropping = (id) => (rows) => rows.filter((row) => row.id !== id);
  const patching = (id, patch) => (rows) => rows.map((row) => (row.id === id ? { ...row, ...patch } : row));

  it('counts the guesses in its total, and keeps one snapshot until the next change', async () => {
    await load(list, serve(9));
    write(adding(50));
    const { results } = list;
    expect([results.total, results.page, list.results === results]).to.eql([10, 1, true]);
    write(dropping(1));
    write(dropping(2));
    expect([ids(), list.results.total]).to.eql([[50, 3], 8]);
    await tick(100);
    expect([ids(), list.results.total]).to.eql([[50, 3], 8]);
  });

  it('shows a new total beneath an update that gives the same rows', async () => {
    await load(list, serve(9));
    const rows = rowsOf(7, 8, 9);
    write(() => rows);
    expect(list.results.total).to.equal(9);
    list.results = { entities: rowsOf(1, 2, 3), total: 20 };
    expect([ids(), list.results.total]).to.eql([[7, 8, 9], 20]);
  });

  it('refuses an update that gives no array', async () => {
    await load(list, serve(3));
    const error = await optimistic(async () => {}, { apply: (change) => change(list, () => 'rows') })().catch((error) => error);
    expect(error.message).to.include("list's update must be an array");
    expect(ids()).to.eql([1, 2, 3]);
  });

  for (const [what, updates] of Object.entries({
    'a patch': [patching(1, { tag: 'new' })],
    'a row that is added': [adding(50)],
    'a row that is added and then deleted': [adding(50), dropping(50)],
  })) {
    it(`goes on with the next page, and no reload, after ${what}`, async () => {
      const server = await load(list, serve(9));
      for (const update of updates) await settle(write(update));
      await loadRest(list);
      expect(server.asked).to.eql([2, 3]);
    });
  }

  it('does not reload with no ids, if the number of rows is the same or no page follows', async () => {
    list = new PagedList();
    const server = await load(list, serve(6));
    await settle(write(patching(1, { tag: 'new' })));
    await loadRest(list);
    await settle(write(dropping(1)));
    expect([ids(), server.asked]).to.eql([range(2, 6), [2]]);
  });

  it('still puts a missing row in its place after a write', async () => {
    const server = await load(list, serve(9));
    server.delete(1);
    list.getNextPage();
    list.remove(1);
    await tick(10);
    await settle(write(dropping(6), () => server.delete(6)));
    await loadRest(list);
    expect(ids()).to.eql([2, 3, 4, 5, 7, 8, 9]);
  });

  it('loads the page that was asked for during a reload, when a write postpones that reload', async () => {
    const server = await load(list, serve(9));
    invalidate(list);
    await tick(1);
    list.getNextPage();
    write(patching(1, { tag: 'new' }));
    await tick(20);
    expect([ids(), server.asked, server.signals[0].aborted]).to.eql([range(1, 6), [1, 2], true]);
    await tick(100);
    expect(server.asked).to.eql([1, 2, 1, 2]);
  });

  it('loads more while a write postpones its reload', async () => {
    const server = await load(list, serve(9));
    invalidate(list);
    await tick(1);
    write(patching(1, { tag: 'new' }));
    list.getNextPage();
    await tick(20);
    expect([ids(), server.asked]).to.eql([range(1, 6), [1, 2]]);
  });

  it('lets a refresh go on through a write, although an invalidation has restarted it', async () => {
    const server = await load(list, serve(9));
    list.refresh();
    server.rows.unshift({ id: 0 });
    invalidate(list);
    await tick(1);
    write(patching(1, { tag: 'new' }));
    await tick(20);
    expect(ids()).to.eql([0, 1, 2]);
  });

  it('lets a write postpone a reload that has replaced another', async () => {
    const server = await load(list, serve(9));
    for (let count = 0; count < 2; count++) await (invalidate(list), tick(1));
    write(patching(1, { tag: 'new' }));
    expect([server.signals.map((signal) => signal.aborted), list.state.inFlight]).to.eql([[true, true], false]);
  });

  it('keeps a write that succeeds during a load-more which follows a refresh', async () => {
    await load(list, serve(9));
    const shown = seen(() => list.results.entities[0].tag);
    list.refresh();
    list.getNextPage();
    await tick(11);
    write(patching(1, { tag: 'new' }), undefined, 2);
    write(patching(2, { tag: 'slow' }), undefined, 500);
    await tick(100);
    expect([ids(), shown.at(-1)]).to.eql([range(1, 6), 'new']);
  });

  describe("and whose write stores the server's answer", () => {
    const tags = () => list.results.entities.map(({ id, tag = '' }) => `${id}${tag}`).join(' ');

    for (const [what, update, answer, expected] of [
      ['a row with the id of its draft', adding(50), () => list.insert({ id: 50, tag: 'real' }), '50real 1 2 3'],
      [
        'a row for the second of two drafts',
        (rows) => [...rowsOf(50, 51), ...rows],
        () => list.insert({ id: 51, tag: 'real' }),
        '50 51real 1 2 3',
      ],
      ['a row for a draft at the end', (rows) => [...rows, { id: -1 }], () => list.insert({ id: 50 }), '1 2 3 50'],
      ['a whole row for a patch', patching(2, { tag: 'guess' }), () => list.insert({ id: 2, tag: 'real' }), '1 2real 3'],
      ['a row that it has guessed to be gone', dropping(2), () => list.insert({ id: 2, tag: 'kept' }), '2kept 1 3'],
      ['such a row at its index', dropping(2), () => list.insert({ id: 2, tag: 'kept' }, 1), '1 2kept 3'],
      ['a patch of its draft', adding(50), () => list.update(50, { tag: 'real' }), '50real 1 2 3'],
      ['the removal of its draft', adding(50), () => list.remove(50), '1 2 3'],
      ['a row that its guess has not touched', adding(50), () => list.insert({ id: 2, tag: 'real' }), '50 1 2real 3'],
      ['a new row beside a patch', patching(2, { tag: 'guess' }), () => list.insert({ id: 50 }), '50 1 2guess 3'],
    ]) {
      it(`shows ${what}, with no reload`, async () => {
        const server = await load(list, serve(9));
        await settle(write(update, answer));
        expect([tags(), server.asked]).to.eql([expected, []]);
      });
    }

    it('leaves no draft of a double click that has shared one request, also if the first call is cancelled', async () => {
      function* send() {
        yield delay(50);
        list.insert({ id: 50 });
      }
      const apply = (change) => change(list, (rows) => adding(-1)(dropping(-1)(rows)));
      const create = trackAsync(optimistic(coalesce(send), { apply }));
      for (const giveUp of [() => {}, cancel]) {
        await load(list, serve(9));
        const first = create();
        create();
        giveUp(first);
        await tick(100);
        expect(ids()).to.eql([50, 1, 2, 3]);
      }
    });

    it('leaves neither of two drafts once it has stored two rows', async () => {
      await load(list, serve(9));
      const store = () => rowsOf(50, 51).forEach((row) => list.insert(row));
      await settle(write((rows) => [...rowsOf(-1, -2), ...rows], store));
      expect(ids()).to.have.members([50, 51, 1, 2, 3]);
    });

    it('patches an observable draft or copy, and keeps a loaded observable row the same object', async () => {
      const row = observable({ id: 1, tag: 'old' });
      await list.start(3, true, async () => ({ entities: [row] }));
      const real = () => list.update(1, { tag: 'real' });
      await settle(write(dropping(1), () => (real(), list.insert(row))));
      expect(list.results.entities).to.have.ordered.members([row]);
      await settle(write(() => [observable({ id: 1, tag: 'guess' })], real));
      expect(tags()).to.equal('1real');
    });

    it('does not reload for an edit from elsewhere of a row that no write has touched', async () => {
      const server = await load(list, serve(9));
      write(patching(1, { tag: 'guess' }));
      list.update(2, { tag: 'pushed' });
      list.insert({ id: 60 });
      await tick(100);
      expect([tags(), server.asked]).to.eql(['60 1guess 2pushed 3', []]);
    });
  });
});
