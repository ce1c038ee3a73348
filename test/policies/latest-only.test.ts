import { expect } from 'chai';
import { cancel, currentRun, isBusy, latestOnly, stateOf, trackAsync } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('@latestOnly', () => {
  useClock();
  let signals;
  const work = (id, ms = 10) => (signals.push(currentRun().signal), delay(ms, id));
  const aborted = () => signals.map((signal) => signal.aborted);
  beforeEach(() => (signals = []));

  it('cancels the older call at once, and drops its late result', async () => {
    const load = latestOnly(work);
    const [old, latest] = [load('old', 20), load('new')].map(follow);
    await tick();
    expect([old.error.reason, aborted()]).to.eql(['superseded', [true, false]]);
    await tick(20);
    expect([latest.value, stateOf(load).value]).to.eql(['new', 'new']);
  });

  it('causes no unhandled rejection when nobody awaits', async () => {
    const load = latestOnly(work);
    load(1);
    load(2);
    await tick(10);
    expect(isBusy(load)).to.equal(false);
  });

  it('gives the last word to a call made from a start hook', async () => {
    for (const options of [{}, { follow: true }]) {
      let nested;
      const load = trackAsync(latestOnly(work, options), {
        onExecutionStart: (_fn, _name, count) => count === 1 && (nested = follow(load('newer'))),
      });
      load('older');
      await tick(10);
      expect([nested.value, signals.splice(0).length]).to.eql(['newer', 1]);
    }
  });

  describe('with follow', () => {
    it("gives every caller the newest call's outcome", async () => {
      const load = latestOnly(work, { follow: true });
      const calls = Promise.all([load(1, 5), load(2, 30), load(3)]);
      await tick(10);
      expect([await calls, aborted()]).to.eql([
        [3, 3, 3],
        [true, true, false],
      ]);
    });

    it('aborts the newest work only when all callers have left', () => {
      const load = latestOnly(work, { follow: true });
      const [older, newer] = [load(1), load(2)];
      cancel(newer);
      expect(aborted()).to.eql([true, false]);
      cancel(older);
      expect(aborted()).to.eql([true, true]);
    });
  });
});
