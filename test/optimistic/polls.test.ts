import { expect } from 'chai';
import { invalidate, optimistic, poll, resource } from 'underway';
import { delay, follow, now, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { aborts, fetchRows, loads, useRowServer, withRow, writer } from './row-server';

describe('a write during polling', () => {
  useClock();
  useRowServer();

  it('keeps a like while its resource polls, and polls on afterwards', async () => {
    const rows = resource(
      () => 1,
      () => fetchRows(),
      { every: 20 },
    );
    const shown = seen(() => rows.value?.includes('liked'));
    await tick(33);
    writer({ apply: (change, { row }) => change(rows, withRow(row)) })({ row: 'liked' });
    await tick(90);
    expect([shown.filter((value, index) => value !== shown[index - 1]), loads]).to.eql([
      [false, true],
      [0, 30, 83, 113],
    ]);
  });

  it("puts off a poll's calls, but not its start", async () => {
    const rows = poll(({ signal }) => fetchRows(signal), { every: 20 });
    await tick(33);
    writer({ apply: (change) => change.affects(rows) })({ row: 'c', ms: 100 });
    await tick(30);
    rows.start();
    await tick(80);
    expect([loads, aborts]).to.eql([[0, 30, 63, 133], 1]);
  });

  it('does not hold a poll back for a write that waits for its done', async () => {
    const status = poll(() => fetchRows(), { every: 20, until: () => now() > 100 });
    const pay = optimistic(async () => (await delay(50), status.done), { apply: (change) => change.affects(status) });
    let rows;
    pay().then((value) => (rows = value));
    await tick(200);
    expect(rows).to.eql(['a', 'b']);
  });
});

describe('what ends a poll, or holds it back', () => {
  useClock();
  let starts, signals;
  beforeEach(() => ([starts, signals] = [[], []]));

  function call(run) {
    const count = starts.push(now());
    signals.push(run.signal);
    return delay(10, count);
  }

  describe('during a write', () => {
    const write = (status, body = () => delay(50)) => optimistic(body, { apply: (change) => change.affects(status) })();

    for (const [what, ms, begin, isAborted] of [
      ['its first call', 0, () => {}, false],
      ['a call of start', 20, (status) => status.start(), false],
      ['a call of its timer', 110, () => {}, true],
      ['a call after invalidate', 20, invalidate, true],
    ]) {
      it(`${what} ${isAborted ? 'is aborted' : 'goes on'}, and one more follows the write`, async () => {
        const status = poll(call, { every: 100 });
        await tick(ms);
        begin(status);
        await tick(1);
        write(status);
        expect(signals.at(-1).aborted).to.equal(isAborted);
        await tick(60);
        expect(starts.slice(-2)).to.eql([ms, ms + 51]);
      });
    }

    it('nothing holds it back once done has been asked for, until the next start', async () => {
      const status = poll(call, { every: 100 });
      await tick(20);
      write(status, () => delay(1000));
      follow(status.done);
      await tick(115);
      follow(status.done);
      write(status);
      await tick(100);
      expect([starts, signals.some((signal) => signal.aborted)]).to.eql([[0, 20, 130], false]);
      await tick(10);
      follow(status.done);
      await tick(50);
      follow(status.done);
      await tick();
      status.stop();
      status.start();
      await tick(500);
      expect(starts.slice(3)).to.eql([240, 295]);
    });

    it('asking for done leaves a call in flight alone', async () => {
      const status = poll(call, { every: 100 });
      write(status);
      follow(status.done);
      await tick(20);
      expect([starts, status.value]).to.eql([[0], 1]);
    });
  });
});
