import { expect } from 'chai';
import { autorun } from 'mobx';
import { getEventListeners } from 'node:events';
import { cache, cancel, invalidate, isBusy, PagedList, reset, trackAsync } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { idsIn, load, loadRest, range, rowsOf, serve, settle } from '../support/list-server';

describe("a list's requests", () => {
  useClock();
  let list;
  const ids = () => idsIn(list);
  beforeEach(() => (list = new PagedList({ id: 'id' })));

  it('pass no fourth argument until there is a cursor', async () => {
    const counts = [];
    await list.start(1, true, async (...args) => ({ entities: rowsOf(counts.push(args.length)), nextCursor: counts.length }));
    await list.getNextPage();
    expect(counts).to.eql([3, 4]);
  });

  it('go six at a time in a refresh, and leave the answered ones unaborted', async () => {
    const server = await load(list, serve(30), 8);
    list.refresh();
    expect(server.asked).to.eql(range(1, 6));
    // With one of the app's for each page, they must stay within Node's ten, or it warns of a leak.
    expect(getEventListeners(server.signals[0], 'abort').length).to.be.at.most(4);
    await tick(20);
    expect([server.asked, server.signals.some((signal) => signal.aborted)]).to.eql([range(1, 8), false]);
  });

  it('end with one whose fetchPage cancels the list', async () => {
    const server = serve(30);
    const fetchPage = trackAsync(server.fetch);
    let cancels = false;
    await load(list, { ...server, fetch: (...args) => (cancels && cancel(list), fetchPage(...args)) }, 3);
    cancels = true;
    list.refresh();
    await tick();
    expect([server.asked, isBusy(fetchPage), list.state.errored, ids().length]).to.eql([[1], false, false, 9]);
  });

  it('cancel the tracked calls for the other pages when one page of a refresh fails', async () => {
    const server = serve(30);
    const fetchPage = trackAsync(server.fetch);
    let fails = false;
    const fetch = (page, ...rest) => (fails && page === 1 ? Promise.reject(new Error('down')) : fetchPage(page, ...rest));
    await load(list, { ...server, fetch }, 3);
    fails = true;
    await list.refresh();
    expect([isBusy(fetchPage), list.state.error.message]).to.eql([false, 'down']);
  });

  it('make up for a failed reload before the next page, which would clear the error and leave stale rows', async () => {
    for (const [count, expected] of [
      [9, range(2, 7)],
      [3, [2, 3]],
    ]) {
      const server = await load(list, serve(count));
      server.delete(1);
      server.failing = true;
      await settle(invalidate(list));
      server.failing = false;
      await settle(list.getNextPage());
      expect([ids(), list.state.errored]).to.eql([expected, false]);
    }
  });

  it('take null for a total, a page or a hasMore that is not known', async () => {
    await list.start(1, true, async (id) => ({ entities: id < 3 ? rowsOf(id) : [], total: null, page: null, hasMore: null }));
    await loadRest(list);
    expect([ids(), list.results.total, list.state.errored, list.state.hasMorePages]).to.eql([[1, 2], 2, false, false]);
  });

  it('go on while a page has both hasMore and a cursor', async () => {
    await list.start(3, true, async (id) => ({ entities: rowsOf(id), hasMore: id < 3, nextCursor: `after ${id}` }));
    await loadRest(list);
    expect([ids(), list.state.errored]).to.eql([[1, 2, 3], false]);
  });

  it('fail a refresh whose cursors go round, and keep the rows', async () => {
    let cursors = ['a', 'b', 'c'];
    await list.start(1, true, async (page) => ({ entities: rowsOf(cursors[page - 1]), nextCursor: cursors[page - 1] }));
    for (let count = 0; count < 2; count++) await list.getNextPage();
    cursors = ['x', 'y', 'x'];
    await list.refresh();
    expect(ids()).to.eql(['a', 'b', 'c']);
    expect(list.state.error.message).to.include('page 3: its nextCursor');
  });

  it('may meet the cursors of before a refresh again', async () => {
    let cursors = ['a', 'b', 'c'];
    await list.start(1, true, async (page) => ({ entities: rowsOf(cursors[page - 1]), nextCursor: cursors[page - 1] }));
    await list.getNextPage();
    await list.refresh();
    expect(list.state.errored).to.equal(false);
    cursors = ['new', 'a', 'b'];
    await list.refresh();
    await list.getNextPage();
    expect([ids(), list.state.errored]).to.eql([cursors, false]);
  });

  for (const [kind, answerTo, most] of [
    ['the same rows', () => ({ entities: rowsOf(1, 2, 3) }), 20],
    ['no rows and hasMore', (page) => ({ entities: page > 1 ? [] : rowsOf(1), hasMore: true }), 200],
    ['no rows and a new cursor', (page) => ({ entities: page > 1 ? [] : rowsOf(1), nextCursor: page }), 200],
  ]) {
    it(`give up on a server that answers with ${kind} for ever`, async () => {
      let count = 0;
      await list.start(3, true, async (page) => (count++ < 1000 ? answerTo(page) : { entities: [], hasMore: false }));
      await list.getNextPage();
      expect(list.state.error.message).to.match(/^PagedList: \d+ pages in a row/);
      expect(count).to.be.within(most / 2 - 5, most);
    });
  }

  it('get past as many pages as have only removed rows', async () => {
    await load(list, serve(60));
    for (const id of range(4, 57)) list.remove(id);
    list.getNextPage();
    await tick(1000);
    expect([ids(), list.state.errored]).to.eql([[1, 2, 3, 58, 59, 60], false]);
  });

  it('use a cache for a start and a next page, and skip it for a refresh', async () => {
    const server = serve(9);
    const get = cache((page) => server.fetch(page, 3));
    await settle(Promise.all([get(1), get(2)]));
    await settle(list.start(3, true, (page) => get(page)));
    await settle(list.getNextPage());
    expect(server.asked).to.eql([1, 2]);
    await settle(list.refresh());
    expect(server.asked).to.eql([1, 2, 1, 2]);
  });

  it('are not made for a load-more during a switch, which only joins it', async () => {
    const server = serve(9);
    list.start(3, true, server.fetch);
    await settle(list.getNextPage());
    expect(server.asked).to.eql([1]);
  });

  it('resolve the promise of a refresh once another replaces it', async () => {
    await load(list, serve(9));
    const first = follow(list.refresh());
    list.refresh();
    await tick();
    expect([first.status, list.state.inFlight, list.state.switchInProgress]).to.eql(['fulfilled', true, false]);
  });

  it('end at clear(), which keeps the rows and forgets the error', async () => {
    const server = await load(list, serve(9));
    server.failing = true;
    await settle(list.refresh());
    await list.clear();
    expect([ids(), list.state.errored]).to.eql([[1, 2, 3], false]);
  });

  describe('after invalidate', () => {
    const visit = async () => {
      const stop = autorun(() => list.results);
      await tick(100);
      stop();
      await tick();
    };

    it('take a load-more along that comes during the reload', async () => {
      const server = await load(list, serve(9));
      invalidate(list);
      await tick(5);
      await settle(list.getNextPage());
      expect([ids(), server.asked]).to.eql([range(1, 6), [1, 2]]);
    });

    it('are made once, however often observers come back', async function () {
      // Angular never says that a reader has gone.
      if (process.env.WITH_ANGULAR) this.skip();
      const server = await load(list, serve(9));
      await visit();
      invalidate(list);
      await tick(100);
      expect([ids(), server.asked]).to.eql([[1, 2, 3], []]);
      await visit();
      await visit();
      expect(server.asked).to.eql([1]);
    });

    it('are made at once for a list whose observer has come back', async () => {
      const server = await load(list, serve(9));
      await visit();
      seen(() => list.results);
      invalidate(list);
      await tick(100);
      expect(server.asked).to.eql([1]);
    });

    it('replace a load in flight, although the observers have left', async () => {
      const server = await load(list, serve(9));
      await visit();
      list.refresh();
      server.rows.unshift({ id: 0 });
      invalidate(list);
      await tick(100);
      expect(ids()).to.eql([0, 1, 2]);
    });

    it('are not tried again for the next observer once they have failed', async () => {
      const server = await load(list, serve(9));
      await visit();
      server.failing = true;
      invalidate(list);
      await visit();
      await visit();
      expect([server.asked, list.state.errored]).to.eql([[1], true]);
    });

    it('are not made for the next observer after a reset, or a refresh that has landed', async () => {
      const server = await load(list, serve(9));
      for (const end of [reset, () => list.refresh()]) {
        await visit();
        invalidate(list);
        await settle(end(list));
        await visit();
      }
      expect(server.asked).to.eql([1]);
    });

    it('are not made for the next observer if only a refresh was cancelled', async () => {
      const server = await load(list, serve(9));
      await visit();
      list.refresh();
      cancel(list);
      await visit();
      expect(server.asked).to.eql([1]);
    });

    it('are not started again by a second observer', async () => {
      const server = await load(list, serve(9));
      seen(() => list.results);
      invalidate(list);
      await tick(5);
      cancel(list);
      await visit();
      expect(server.asked).to.eql([1]);
    });
  });

  it('tell errorObservable of their own failures, and of no late one', async () => {
    const errors = [];
    list.errorObservable.subscribe({ next: (error) => errors.push(error.message) });
    list.errorObservable.subscribe({});
    const failing = (text) => () => delay(10).then(() => Promise.reject(new Error(text)));
    list.start(3, true, failing('replaced'));
    await settle(list.start(3, true, failing('down')));
    expect(errors).to.eql(['down']);
  });
});
