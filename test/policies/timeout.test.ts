import { expect } from 'chai';
import { isCancelled, stateOf, timeout, TimeoutError, trackAsync } from 'underway';
import { follow, tick, timers, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('@timeout', () => {
  useClock();

  it('aborts the body, and is a failure that @trackAsync does not swallow', async () => {
    const { work, runs } = makeWork({ ms: 50 });
    const load = trackAsync(timeout(work, 20));
    const call = follow(load());
    await tick(20);
    expect(call.error).to.be.instanceOf(TimeoutError).and.include({ message: 'work: timed out after 20 ms' });
    expect([isCancelled(call.error), runs[0].signal.reason, runs[0].isRunStillLatest()]).to.eql([false, call.error, false]);
    expect(stateOf(load)).to.include({ status: 'error', running: 1 });
  });

  for (const ms of [20, 2 ** 32, Infinity]) {
    it(`lets a call finish within ${ms} ms, and leaves no timer`, async () => {
      const call = follow(timeout(makeWork().work, ms)('a'));
      await tick(10);
      expect([call.value, timers()]).to.eql(['a', 0]);
    });
  }
});
