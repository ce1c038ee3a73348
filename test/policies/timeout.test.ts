import { expect } from 'chai';
import { cache, coalesce, currentRun, isCancelled, peek, stateOf, timeout, TimeoutError, trackAsync } from 'underway';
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

  describe('with sinceProgress', () => {
    const options = { ms: 20, sinceProgress: true };

    /** Reports progress after each of these pauses but the last. */
    async function upload(...pauses) {
      const { sleep, progress } = currentRun();
      for (const [index, ms] of pauses.entries()) {
        if (index) progress(index, pauses.length);
        await sleep(ms);
      }
      return performance.now();
    }

    it('spares a slow call, which a plain timeout ends, and leaves no timer', async () => {
      const [slow, plain] = [options, 20].map((each) => follow(timeout(upload, each)(15, 15, 15)));
      await tick(45);
      expect([slow.value, plain.error.name, timers()]).to.eql([45, 'TimeoutError', 0]);
    });

    it('ends a call that has stalled, or has never reported', async () => {
      const [stalled, silent] = [[15, 99], [99]].map((pauses) => follow(timeout(upload, options)(...pauses)));
      await tick(34);
      expect([stalled.status, silent.error.message]).to.eql(['pending', 'upload: timed out after 20 ms with no progress']);
      await tick(1);
      expect(stalled.error)
        .to.be.instanceOf(TimeoutError)
        .and.include({ message: 'upload: timed out 20 ms after its last progress' });
    });

    it('spares each call that shares the run, but no other call', async () => {
      const send = timeout(coalesce(upload), options);
      const calls = [send(15, 15), send(15, 15), send(30)].map(follow);
      await tick(30);
      expect(calls.map(({ status }) => status)).to.eql(['fulfilled', 'fulfilled', 'rejected']);
    });

    it('counts the progress of a nested call, until that stalls', async () => {
      const put = trackAsync(upload);
      const request = coalesce((...pauses) => put(...pauses));
      const send = timeout((...pauses) => request(...pauses), options);
      const [slow, stalled] = [send(15, 15, 15), send(15, 99)].map(follow);
      await tick(45);
      expect([slow.value, stalled.error.message]).to.match(/^45,.*timed out 20 ms after its last progress$/);
    });

    it("spares a cache's slow refresh", async () => {
      const load = timeout(cache(upload, { staleAfter: 0 }), options);
      load(15, 15);
      await tick(40);
      load(15, 15);
      await tick(30);
      expect(peek(load, 15, 15)).to.equal(70);
    });

    it('must be true or false', () => {
      expect(() => timeout(upload, { ms: 1, sinceProgress: 1 })).to.throw(TypeError, 'sinceProgress must be true or false');
    });
  });
});
