import { expect } from 'chai';
import {
  batch,
  cache,
  cancel,
  coalesce,
  currentRun,
  debounce,
  dispose,
  drain,
  dropWhileBusy,
  isBusy,
  latestOnly,
  mustFinish,
  own,
  queueLatest,
  reset,
  retry,
  throttle,
  trackAsync,
} from 'underway';
import { delay, follow, tick, timers, useClock } from '../support/helpers';

const scope = 'class';

describe('work that instances share, when the instance that it runs on leaves', () => {
  useClock();
  let requests;
  beforeEach(() => (requests = []));

  /** `pause` is how the body waits before it calls `request`. */
  function rowWith(policy, pause?) {
    class Row {
      @policy load(_id) {
        return this.loadMany([1]);
      }
      loadMany(ids) {
        if (pause === 'await') return delay(5).then(() => this.plainRequest(ids));
        return pause ? this.pauseAndRequest(ids) : this.request(ids);
      }
      @trackAsync() *pauseAndRequest(ids) {
        yield delay(5);
        return yield this.request(ids);
      }
      @trackAsync() async request(ids) {
        requests.push(currentRun().signal);
        await currentRun().sleep(10);
        return ids.map(() => 'book');
      }
      @retry(1) plainRequest(ids) {
        return this.request(ids);
      }
    }
    return Row;
  }

  const policies = {
    '@batch': () => batch({ scope, many: 'loadMany', always: true }),
    '@coalesce': () => coalesce({ scope }),
    '@cache': () => cache({ scope }),
    '@debounce': () => debounce({ wait: 0, scope, key: (id) => id }),
    '@dropWhileBusy': () => dropWhileBusy({ follow: true, scope }),
    '@latestOnly': () => latestOnly({ follow: true, scope }),
  };
  for (const [name, policy] of Object.entries(policies)) {
    for (const leave of [dispose, cancel, reset, drain]) {
      for (const [pause, at] of [
        [undefined, 2],
        ['yield', 2],
        ['await', 2],
        ['await', 7],
      ]) {
        it(`answers the others under ${name}, after ${leave.name} at ${at} ms, with ${pause ?? 'no pause'} before the request`, async () => {
          const Row = rowWith(policy(), pause);
          const rows = [new Row(), new Row(), new Row()];
          const calls = rows.map((row) => follow(row.load(1)));
          await tick(at);
          const sent = requests.length;
          // Which of these two leads depends on the policy.
          for (const row of [rows[0], rows[2]]) leave(row);
          await tick(100);
          expect(calls.map(({ value, error }) => error?.reason ?? String(value))).to.eql(['cancelled', 'book', 'cancelled']);
          if (!pause) expect(requests).to.have.length(sent);
          expect([rows.some((row) => isBusy(row)), timers()]).to.eql([false, 0]);
        });
      }
    }
  }

  for (const [name, policy] of Object.entries({
    '@throttle': throttle({ ms: 10, scope }),
    '@queueLatest': queueLatest({ scope }),
  })) {
    it(`answers the call that ${name} has replaced`, async () => {
      const Row = rowWith(policy);
      const rows = [new Row(), new Row(), new Row()];
      const calls = rows.map((row) => follow(row.load(1)));
      await tick(15);
      dispose(rows[2]);
      await tick(5);
      expect(calls[1].value).to.eql(['book']);
    });
  }

  it('is aborted when the last instance leaves too', async () => {
    const Row = rowWith(coalesce({ scope }));
    const rows = [new Row(), new Row()];
    rows.forEach((row) => follow(row.load(1)));
    dispose(rows[0]);
    expect(requests[0].aborted).to.equal(false);
    dispose(rows[1]);
    expect(requests[0].aborted).to.equal(true);
  });

  it('still lets the disposed instance take no other call', async () => {
    const Row = rowWith(coalesce({ scope }));
    const rows = [new Row(), new Row()];
    rows.forEach((row) => follow(row.load(1)));
    dispose(rows[0]);
    expect([await rows[0].request([1]), requests.length]).to.eql([undefined, 1]);
  });

  it('may make a write on the disposed instance, with no complaint', async () => {
    class Row {
      @coalesce({ scope }) *load() {
        yield delay(5);
        return yield this.refreshToken();
      }
      @mustFinish() refreshToken() {
        return delay(5, 'token');
      }
    }
    const rows = [new Row(), new Row()];
    const calls = rows.map((row) => follow(row.load()));
    dispose(rows[0]);
    await tick(10);
    expect(calls[1].value).to.equal('token');
  });

  it('ends when another object that it calls is cancelled', async () => {
    const api = retry(() => delay(10, requests.push(0)), 1);
    class Row {
      @coalesce({ scope }) load() {
        return api();
      }
    }
    const [root, rows] = [{}, [new Row(), new Row()]];
    const calls = rows.map((row) => follow(row.load()));
    own(root, api);
    cancel(rows[0]);
    cancel(root);
    await tick(20);
    expect([calls[1].error.reason, requests.length]).to.eql(['cancelled', 1]);
  });
});
