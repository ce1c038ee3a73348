import { expect } from 'chai';
import fc from 'fast-check';
import { cancel, isBusy, PagedList } from 'underway';
import { deferred, tick, useClock } from '../support/helpers';
import { settings } from './settings';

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
async function play(steps) {
  const list = new PagedList({ id: 'id' });
  const requests = [];
  const promises = [];
  const removed = new Set();
  let lastId = 0;
  let server;

  function start(size, perPage, clearData, withTotal) {
    const own = (server = { isActive: true, rows: Array.from({ length: size }, () => ({ id: ++lastId, version: 0 })) });
    const read = (page) => ({
      entities: own.rows.slice((page - 1) * perPage, page * perPage),
      total: withTotal ? own.rows.length : undefined,
    });
    own.firstId = lastId - size + 1;
    promises.push(
      list.start(perPage, clearData, (page, _perPage, signal) => {
        const [request, early] = [deferred(), read(page)];
        requests.push({ ...request, signal, read: (isLate) => (isLate ? read(page) : early) });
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
      server.rows.unshift({ id: ++lastId, version: 0 });
      list.insert(server.rows[0]);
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
  if (server.isActive) expect(list.results.entities).to.eql(server.rows);
}

describe('PagedList against a model @once', function () {
  this.timeout(0);
  useClock();

  it("ends with exactly the server's rows, and shows nothing stale on the way", () =>
    fc.assert(fc.asyncProperty(fc.array(aStep, { maxLength: 40, size: 'max' }), play), settings(1000)));
});
