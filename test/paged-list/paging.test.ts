import { expect } from 'chai';
import { makeAutoObservable, observable } from 'mobx';
import { BehaviorSubject, EMPTY, from, Observable, of, throwError, timer, map } from 'rxjs';
import sinon from 'sinon';
import { cancel, isBusy, PagedList, trackAsync } from 'underway';
import { delay, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

/** A server with the rows 1 to `count`, which reads its rows when asked and answers 10 ms later. */
function serve(count, { tag = '', withTotal = true } = {}) {
  const server = {
    rows: Array.from({ length: count }, (_, index) => ({ id: index + 1, tag })),
    asked: [],
    signals: [],
    failing: false,
    fetch(page, perPage, signal) {
      server.asked.push(page);
      server.signals.push(signal);
      if (server.failing) return Promise.reject(new Error('down'));
      return delay(10, {
        entities: server.rows.slice((page - 1) * perPage, page * perPage),
        total: withTotal ? server.rows.length : undefined,
      });
    },
    delete: (id) => (server.rows = server.rows.filter((row) => row.id !== id)),
  };
  return server;
}

describe('PagedList', () => {
  useClock();
  let list;
  const ids = () => list.results.entities.map((row) => row.id);
  const done = (promise) => tick(50).then(() => promise);
  beforeEach(() => (list = new PagedList({ id: (row) => row.id })));

  async function load(server, pages = 1) {
    await done(list.start(3, true, server.fetch));
    for (let page = 1; page < pages; page++) await done(list.getNextPage());
    return server;
  }

  it('does nothing before start', async () => {
    await Promise.all([list.getNextPage(), list.refresh()]);
    expect({ ...list.state }).to.eql({
      dataLoaded: false,
      inFlight: false,
      switchInProgress: false,
      errored: false,
      error: undefined,
      hasMorePages: false,
    });
    expect(list.results).to.eql({ entities: [], total: 0, page: 0 });
  });

  it('loads pages in order, up to the total', async () => {
    const server = await load(serve(6), 3);
    expect([ids(), server.asked, list.results.page, list.state.hasMorePages]).to.eql([[1, 2, 3, 4, 5, 6], [1, 2], 2, false]);
    expect(server.signals.some((signal) => signal.aborted)).to.equal(false);
  });

  it('ends at a short page, and corrects the total', async () => {
    await list.start(3, true, async () => ({ entities: [{ id: 1 }], total: 99 }));
    expect([list.results.total, list.state.hasMorePages]).to.eql([1, false]);
  });

  it('works with no ids and no total', async () => {
    list = new PagedList();
    const server = await load(serve(6, { withTotal: false }), 4);
    expect([ids().length, list.results.total, server.asked]).to.eql([6, 6, [1, 2, 3]]);
    expect(() => list.remove(1)).to.throw(TypeError, 'need the `id` option');
  });

  it('goes on until it brings a new row, when rows were inserted on the server', async () => {
    const server = await load(serve(9));
    server.rows.unshift({ id: -3 }, { id: -2 }, { id: -1 });
    await done(list.getNextPage());
    expect([ids(), server.asked]).to.eql([
      [1, 2, 3, 4, 5, 6],
      [1, 2, 3],
    ]);
  });

  it('fails if the server answers every page with the same rows', async () => {
    await list.start(1, true, async () => ({ entities: [{ id: 1 }] }));
    await list.getNextPage();
    expect(list.state.error.message).to.match(/pages in a row brought no new row/);
  });

  it('makes one request of five clicks on load-more', async () => {
    const server = await load(serve(20));
    await done(Promise.all([1, 2, 3, 4, 5].map(() => list.getNextPage())));
    expect(server.asked).to.eql([1, 2]);
  });

  it('aborts on a switch, never shows a stale page, and keeps or clears the old rows as told', async () => {
    const old = await load(serve(9, { tag: 'old' }));
    const shown = seen(() => list.results.entities.map((row) => row.tag).join());
    list.getNextPage();
    list.start(1, false, serve(9, { tag: 'new' }).fetch);
    expect(old.signals[1].aborted).to.equal(true);
    expect(list.state).to.include({ dataLoaded: true, switchInProgress: true, inFlight: true });
    await tick(10);
    list.start(1, true, old.fetch);
    expect([shown, list.state.dataLoaded]).to.eql([['old,old,old', 'new', ''], false]);
  });

  it('retries the page that failed, also the first of a switch', async () => {
    await load(serve(9, { tag: 'old' }), 2);
    const server = Object.assign(serve(9), { failing: true });
    await list.start(2, false, server.fetch);
    expect([ids().length, list.state.errored, list.state.error.message, list.state.switchInProgress]).to.eql([
      6,
      true,
      'down',
      false,
    ]);
    for (const failing of [false, true, false]) {
      server.failing = failing;
      const next = list.getNextPage();
      expect(list.state.errored).to.equal(false);
      await done(next);
    }
    expect([ids(), server.asked]).to.eql([
      [1, 2, 3, 4],
      [1, 1, 2, 2],
    ]);
  });

  for (const [answer, cause] of [
    [undefined, 'the answer has no `entities` array; it is undefined'],
    [{ items: [] }, 'the answer has no `entities` array; it is an object'],
    [{ entities: [], page: 7 }, 'PagedList, page 2: the answer is for page 7'],
    [{ entities: [], total: '9' }, "total must be a whole number from 0, not '9'"],
    [{ entities: [{ id: 2 }, {}] }, 'a row has no id'],
  ]) {
    it(`keeps its rows when ${cause}`, async () => {
      await list.start(1, true, async (page) => (page === 1 ? { entities: [{ id: 1 }] } : answer));
      await list.getNextPage();
      expect([ids(), list.state.errored]).to.eql([[1], true]);
      expect(list.state.error.message).to.include(cause);
    });
  }

  it('shows a failure that has no reason', async () => {
    await list.start(1, true, () => Promise.reject());
    expect([list.state.errored, list.state.error.message]).to.eql([true, 'PagedList: fetchPage failed, and gave no reason']);
  });

  it('refuses bad arguments', () => {
    expect(() => list.start(0, true, () => {})).to.throw(TypeError, 'perPage must be a whole number from 1, not 0');
    expect(() => list.start(1, () => {})).to.throw(TypeError, 'clearData must be true or false, not a function');
    expect(() => (list.results = [])).to.throw(TypeError, 'results needs an `entities` array');
  });

  it('is a target: isBusy and cancel work on it, and reach a tracked fetchPage', async () => {
    const fetchPage = trackAsync(serve(9).fetch);
    const started = list.start(3, true, fetchPage);
    expect(isBusy(list)).to.equal(true);
    cancel(list);
    await started;
    expect([isBusy(list), isBusy(fetchPage)]).to.eql([false, false]);
    expect(list.state).to.include({ inFlight: false, switchInProgress: false, errored: false });
    await done(list.getNextPage());
    expect(ids()).to.eql([1, 2, 3]);
  });

  it('stops on clear', async () => {
    const server = await load(serve(9));
    list.getNextPage();
    await list.clear(false);
    await done(list.getNextPage());
    expect([ids(), server.asked, server.signals[1].aborted, list.state.hasMorePages]).to.eql([[1, 2, 3], [1, 2], true, false]);
    await list.clear(true);
    expect([ids(), list.state.dataLoaded]).to.eql([[], false]);
  });

  it('shows MobX the rows and the flags in one step', async () => {
    const log = seen(() => `${ids()} ${list.state.inFlight}`);
    const errored = seen(() => list.state.errored);
    await load(serve(9));
    expect([log, errored]).to.eql([[' false', ' true', '1,2,3 false'], [false]]);
  });

  it('does not index earlier rows again', async () => {
    const id = sinon.spy((row) => row.id);
    list = new PagedList({ id });
    await list.start(2, true, async (page) => ({ entities: [{ id: page }, { id: -page }] }));
    for (let page = 2; page <= 1000; page++) await list.getNextPage();
    expect([ids().length, id.callCount]).to.eql([2000, 2000]);
  });

  describe('refresh', () => {
    it('swaps all loaded pages in at once, and a load-more meanwhile follows it', async () => {
      const server = await load(serve(20), 2);
      server.rows.unshift({ id: 0 });
      const shown = seen(() => ids().join(''));
      await done(Promise.all([list.refresh(), list.getNextPage(), list.getNextPage()]));
      expect([shown, server.asked]).to.eql([
        ['123456', '012345', '012345678'],
        [1, 2, 1, 2, 3],
      ]);
    });

    it('keeps the rows, and aborts its other requests, when one page fails', async () => {
      const server = serve(20);
      let broken = false;
      await load(
        { fetch: (page, ...rest) => (broken && page === 1 ? Promise.reject(new Error()) : server.fetch(page, ...rest)) },
        2,
      );
      broken = true;
      await list.refresh();
      expect([ids().length, list.state.errored, server.signals.at(-1).aborted]).to.eql([6, true, true]);
    });

    it('copes with a list that has shrunk', async () => {
      const server = await load(serve(40), 10);
      server.rows.length = 4;
      await done(list.refresh());
      expect([ids(), list.results.page, list.state.hasMorePages]).to.eql([[1, 2, 3, 4], 2, false]);
    });

    it('keeps the edits made while it loads', async () => {
      await load(serve(9));
      const refreshed = list.refresh();
      list.insert({ id: 50 });
      list.update(2, { tag: 'edited' });
      list.remove(3);
      await done(refreshed);
      expect([ids(), list.results.entities[2].tag]).to.eql([[50, 1, 2], 'edited']);
    });
  });

  describe('with cursors', () => {
    /** Gives the rows after the cursor, at most two at a time. */
    function feed(count) {
      const server = { rows: Array.from({ length: count }, (_, index) => ({ id: index + 1 })), asked: [], open: 0, mostOpen: 0 };
      server.fetch = async (_page, _perPage, _signal, cursor) => {
        const rest = server.rows.filter(({ id }) => id > (cursor ?? -Infinity));
        server.asked.push(cursor);
        server.mostOpen = Math.max(server.mostOpen, ++server.open);
        await delay(10);
        server.open--;
        return { entities: rest.slice(0, 2), nextCursor: rest.length > 2 ? rest[1].id : null, facets: rest.length };
      };
      return server;
    }

    it('goes on past short pages until null, and needs no step back', async () => {
      const server = await load(feed(5), 1);
      list.remove(1);
      for (let page = 0; page < 3; page++) await done(list.getNextPage());
      expect([ids(), server.asked, list.results.total, list.state.hasMorePages]).to.eql([
        [2, 3, 4, 5],
        [undefined, 2, 4],
        4,
        false,
      ]);
    });

    it('refreshes page by page, and goes on from there', async () => {
      const server = await load(feed(9), 3);
      server.rows.unshift({ id: -1 });
      await done(list.refresh());
      await done(list.getNextPage());
      expect([server.asked.slice(3), server.mostOpen, ids().length]).to.eql([[undefined, 1, 3, 5], 1, 8]);
    });

    it('keeps its cursor through a failed refresh and assigned results, and starts anew with new criteria', async () => {
      const server = feed(9);
      let isDown = false;
      await load(
        { fetch: (page, ...rest) => (isDown && page === 2 ? Promise.reject(new Error()) : server.fetch(page, ...rest)) },
        2,
      );
      isDown = true;
      await done(list.refresh());
      list.results = { entities: [], total: 0, page: 5 };
      await done(list.getNextPage());
      await load(server);
      expect(server.asked.slice(3)).to.eql([4, undefined]);
    });

    for (const [kind, wrap] of Object.entries({ strings: (text) => text, objects: (after) => ({ after }) })) {
      it(`fails at a cursor that comes round again, with no row doubled: ${kind}`, async () => {
        const [plain, asked] = [new PagedList(), []];
        await plain.start(1, true, async (_page, _perPage, _signal, cursor) => {
          const id = Number(cursor?.after ?? cursor ?? '') + 1;
          asked.push(id);
          return { entities: [id], nextCursor: wrap(id < 3 ? String(id) : '') };
        });
        for (let count = 0; count < 3; count++) await plain.getNextPage();
        expect([plain.results.entities, asked]).to.eql([
          [1, 2, 3],
          [1, 2, 3, 1],
        ]);
        expect(plain.state.error.message).to.include("page 4: its nextCursor is an earlier page's");
      });
    }

    it('shows the newest answer as it came, observably', async () => {
      const facets = seen(() => list.lastPage?.facets);
      await load(feed(5), 2);
      await list.clear(true);
      expect(facets).to.eql([undefined, 5, 3, undefined]);
    });

    for (const [second, cause] of [
      [{}, undefined],
      [{ nextCursor: 'a', hasMore: false }, undefined],
      [{ nextCursor: 'a' }, 'its nextCursor is the one that it was asked with'],
      [{ hasMore: true }, 'it has more, but no nextCursor'],
      [{ hasMore: 1 }, 'hasMore must be true or false'],
    ]) {
      it(`${cause ? 'fails' : 'ends'} at a page with ${JSON.stringify(second)}`, async () => {
        await list.start(1, true, async (id) => ({ entities: [{ id }], ...(id === 1 ? { nextCursor: 'a' } : second) }));
        await list.getNextPage();
        expect([ids().length, list.state.hasMorePages]).to.eql(cause ? [1, true] : [2, false]);
        expect(list.state.error?.message ?? 'none').to.include(cause ?? 'none');
      });
    }
  });

  it('goes by hasMore, past short and empty pages and a total, and ends at a full page', async () => {
    const pages = [[1], ...Array(20).fill([]), [2], [3, 4]].map((ids) => ids.map((id) => ({ id })));
    await list.start(2, true, async (page) => ({ entities: pages[page - 1], total: 1, hasMore: page < pages.length }));
    for (const expected of [
      [1, 2],
      [1, 2, 3, 4],
    ])
      expect(await list.getNextPage().then(ids)).to.eql(expected);
    expect([list.state.hasMorePages, list.results.total]).to.eql([false, 4]);
  });

  describe('local edits', () => {
    it('keep their order when a refresh brings only some of them', async () => {
      list.start(1, true, () => delay(10, { entities: [{ id: 2 }] }));
      list.insert({ id: 1 });
      list.insert({ id: 2 });
      await tick(10);
      expect(ids()).to.eql([2, 1]);
    });

    it('insert, update and remove, without touching earlier snapshots', async () => {
      await load(serve(9));
      const before = list.results;
      list.insert({ id: 10 });
      list.insert({ id: 11 }, 2);
      list.insert({ id: 3, tag: 'replaced' });
      expect([list.update(11, { id: 12 }), list.update(99, {}), list.remove(2), list.remove(2)]).to.eql([
        true,
        false,
        true,
        false,
      ]);
      expect([ids(), list.results.total, list.results.entities[3].tag]).to.eql([[10, 1, 12, 3], 10, 'replaced']);
      expect(before.entities.map((row) => row.id)).to.eql([1, 2, 3]);
    });

    it('show a row once that a later page brings again, and never bring back a removed one', async () => {
      const server = await load(serve(9));
      server.rows.unshift({ id: 0 });
      list.insert({ id: 0 });
      list.remove(5);
      await done(list.getNextPage());
      await done(list.refresh());
      expect(ids()).to.eql([0, 1, 2, 3, 4]);
    });

    it('step back as far as removals need', async () => {
      const server = await load(serve(15), 3);
      [1, 2, 3, 4].forEach((id) => server.delete(id) && list.remove(id));
      while (list.state.hasMorePages) await done(list.getNextPage());
      expect([ids(), server.asked]).to.eql([server.rows.map((row) => row.id), [1, 2, 3, 2, 3, 4]]);
    });

    it('skip no row, and keep the order, when a removal crosses a page in flight', async () => {
      const server = await load(serve(9));
      server.delete(1);
      list.getNextPage();
      list.remove(1);
      while (list.state.hasMorePages) await done(list.getNextPage());
      expect(ids()).to.eql([2, 3, 4, 5, 6, 7, 8, 9]);
    });

    it('skip no row when an insertion falls between the pages of a refresh', async () => {
      const server = serve(9);
      await load({ fetch: (page, perPage) => delay(page === 1 ? 5 : 0).then(() => server.fetch(page, perPage)) }, 2);
      list.refresh();
      await tick(1);
      server.rows.unshift({ id: 0 });
      list.insert({ id: 0 });
      while (list.state.hasMorePages) await done(list.getNextPage());
      expect(ids()).to.eql([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    });

    it('go on to the next page when a step back brings nothing new', async () => {
      const server = await load(serve(9));
      list.remove(1);
      await done(list.getNextPage());
      expect([ids(), server.asked]).to.eql([
        [2, 3, 4, 5, 6],
        [1, 1, 2],
      ]);
    });

    it('patch an observable row in place', async () => {
      class Row {
        id = 1;
        tag = 'old';
        constructor() {
          makeAutoObservable(this);
        }
      }
      const rows = [new Row(), observable({ id: 2 })];
      await list.start(3, true, async () => ({ entities: rows }));
      const tags = seen(() => rows.map((row) => row.tag).join());
      rows.forEach(({ id }) => list.update(id, { tag: 'new', id: -id }));
      expect(list.results.entities).to.have.ordered.members(rows);
      expect([tags, list.remove(-1)]).to.eql([['old,', 'new,', 'new,new'], true]);
    });

    it('include assigning the results', async () => {
      list = new PagedList({ id: 'id' });
      await load(serve(12));
      list.results = { entities: [{ id: 7 }], total: 12, page: 2 };
      await done(list.getNextPage());
      expect(ids()).to.eql([7, 8, 9]);
    });
  });

  describe('with RxJS', () => {
    const page = { entities: [{ id: 1 }] };

    it('takes the first value of an observable, synchronous or not, and unsubscribes', async () => {
      const subject = new BehaviorSubject(page);
      for (const source of [of(page), subject, timer(5).pipe(map(() => page))]) {
        await done(list.start(3, true, () => source));
        expect(ids()).to.eql([1]);
      }
      expect(subject.observed).to.equal(false);
    });

    it('unsubscribes on a switch', () => {
      const teardown = sinon.spy();
      list.start(3, true, () => new Observable(() => teardown));
      list.start(3, true, () => of(page));
      expect(teardown.callCount).to.equal(1);
    });

    it('gives current values first, then changes, and errors', async () => {
      const [states, lengths, errors] = [[], [], []];
      const subscription = from(list.stateObservable).subscribe((state) => states.push(state));
      from(list.resultsObservable).subscribe((results) => lengths.push(results.entities.length));
      list.errorObservable.subscribe((error) => errors.push(error.message));
      await list.start(3, false, () => of(page));
      subscription.unsubscribe();
      await list.start(3, false, () => throwError(() => new Error('down')));
      await list.start(3, false, () => EMPTY);
      expect([states.map((state) => state.inFlight), lengths]).to.eql([
        [false, true, false],
        [0, 1],
      ]);
      expect(errors).to.eql(['down', 'PagedList, page 1: the observable completed without a page']);
    });

    it('lets a subscriber ask for the next page as each one lands', async () => {
      list.resultsObservable.subscribe(() => list.getNextPage());
      await load(serve(9));
      expect(ids()).to.have.length(9);
    });
  });
});
