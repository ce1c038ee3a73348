import { expect } from 'chai';
import fc from 'fast-check';
import { cancel, isBusy, PagedList } from 'underway';
import { deferred, tick, useClock } from '../support/helpers';
import { settings } from '../properties/settings';

const aStep = fc.record({
  type: fc.constantFrom(
    'start',
    'next',
    'next',
    'next',
    'refresh',
    'answer',
    'answer',
    'answer',
    'answer',
    'fail',
    'remove',
    'remove',
    'insert',
    'insertOnServer',
    'update',
    'cancel',
    'clear',
  ),
  pick: fc.nat(11),
  flag: fc.boolean(),
});

/**
 * The model is the server's own array. Every edit is made there and on the list together,
 * and a request reads the array either when it is made or when it is answered.
 */
async function play(mode, steps) {
  const list = new PagedList({ id: 'id' });
  const requests = [];
  const promises = [];
  const removed = new Set();
  /** Rows that the server gained at its top, of which the list was not told. */
  const untold = new Set();
  let lastId = 0;
  let server;

  /** With short pages, the server filters each page after it has cut it. */
  const isVisible = ({ id }) => mode !== 'short pages' || id % 3 > 0;

  function start(size, perPage, clearData, withTotal) {
    const own = (server = { isActive: true, rows: Array.from({ length: size }, () => ({ id: ++lastId, version: 0 })) });
    // A row's place is that of its id, and rows that come later go first.
    const lastOriginal = lastId;
    const placeOf = ({ id }) => (id > lastOriginal ? -id : id);
    function read(page, cursor) {
      const total = withTotal ? own.rows.length : undefined;
      if (mode === 'cursors') {
        const rest = own.rows.filter((row) => placeOf(row) > (cursor ?? -Infinity));
        const entities = rest.slice(0, (page % perPage) + 1);
        return { entities, total, nextCursor: rest.length > entities.length ? placeOf(entities.at(-1)) : null };
      }
      const entities = own.rows.slice((page - 1) * perPage, page * perPage);
      if (mode === 'numbers') return { entities, total };
      return { entities: entities.filter(isVisible), hasMore: page * perPage < own.rows.length };
    }
    own.firstId = lastId - size + 1;
    promises.push(
      list.start(perPage, clearData, (page, _perPage, signal, cursor) => {
        const [request, early] = [deferred(), read(page, cursor)];
        requests.push({ ...request, signal, read: (isLate) => (isLate ? read(page, cursor) : early) });
        return request.promise;
      }),
    );
  }

  const ids = () => list.results.entities.map((row) => row.id);
  const takeRequest = (pick) => requests.splice(pick % requests.length, 1)[0];

  start(9, 2, true, true);
  for (const { type, pick, flag } of steps) {
    const before = list.results;
    const current = ids().filter((id) => id >= server.firstId);
    const id = current[pick % current.length];
    let isStale = false;
    if (type === 'start') start(pick, (pick % 3) + 1, flag, pick % 2 === 0);
    if (type === 'next') promises.push(list.getNextPage());
    if (type === 'refresh') promises.push(list.refresh());
    if (type === 'cancel') cancel(list);
    if (type === 'clear') {
      server.isActive = false;
      promises.push(list.clear(flag));
    }
    if (type === 'fail') takeRequest(pick)?.reject(new Error('planned'));
    if (type === 'answer' && requests.length) {
      const request = takeRequest(pick);
      isStale = request.signal.aborted;
      request.resolve(request.read(flag));
    }
    if (type === 'remove' && id) {
      server.rows = server.rows.filter((row) => row.id !== id);
      removed.add(id);
      list.remove(id);
    }
    if (type === 'insert' && id) {
      server.rows.unshift({ id: (lastId += isVisible({ id: lastId + 1 }) ? 1 : 2), version: 0 });
      list.insert(server.rows[0]);
    }
    if (type === 'insertOnServer') {
      for (let count = 0; count <= pick % 4; count++) {
        untold.add(++lastId);
        server.rows.unshift({ id: lastId, version: 0 });
      }
    }
    if (type === 'update' && id) {
      server.rows = server.rows.map((row) => (row.id === id ? { id, version: pick } : row));
      list.update(id, { version: pick });
    }
    await tick();

    if (isStale) expect(list.results, 'a stale page showed').to.equal(before);
    expect(new Set(ids()).size, 'a row shows twice').to.equal(ids().length);
    expect(
      ids().filter((id) => removed.has(id)),
      'removed rows',
    ).to.eql([]);
    expect(new Set(ids().map((id) => id >= server.firstId)).size, 'rows of two criteria').to.be.below(2);
    expect(list.state.inFlight).to.equal(isBusy(list));
  }

  for (let round = 0; round < 200 && (isBusy(list) || list.state.hasMorePages); round++) {
    promises.push(list.getNextPage());
    for (const request of requests.splice(0)) request.resolve(request.read(true));
    await tick();
  }
  await Promise.all(promises);
  expect(list.state).to.include({ inFlight: false, switchInProgress: false, hasMorePages: false });
  const told = (rows) => rows.filter((row) => isVisible(row) && !untold.has(row.id));
  if (server.isActive) expect(told(list.results.entities)).to.eql(told(server.rows));
}

describe('PagedList against a model @once', function () {
  this.timeout(0);
  useClock();

  it("ends with exactly the server's rows, and shows nothing stale on the way", () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom('numbers', 'cursors', 'short pages'),
        fc.array(aStep, { maxLength: 40, size: 'max' }),
        play,
      ),
      settings(2000),
    ));
});
