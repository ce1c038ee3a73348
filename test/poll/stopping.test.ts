import { expect } from 'chai';
import { cache, cancel, dispose, invalidate, isBusy, mustFinish, own, poll, reset, trackAsync } from 'underway';
import { delay, follow, now, rejectionOf, tick, timers, useClock } from '../support/helpers';

describe('what ends a poll, or holds it back', () => {
  useClock();
  let starts, signals;
  beforeEach(() => ([starts, signals] = [[], []]));

  function call(run) {
    const count = starts.push(now());
    signals.push(run.signal);
    return delay(10, count);
  }

  it('is named by the rejection of done', async () => {
    const [stopped, disposed] = [poll(call, { every: 100 }), poll(call, { every: 100 })];
    const errors = Promise.all([stopped.done, disposed.done].map(rejectionOf));
    stopped.stop();
    await dispose(disposed);
    const [first, second] = await errors;
    expect(first.message).to.match(/Poll\.done.*stop\(\)/);
    expect(second.message).to.match(/Poll\.done.*disposed/);
  });

  it('is not a failure after a start, although until held before', async () => {
    let fails = false;
    const status = poll(() => (fails ? Promise.reject(new Error('down')) : 'ready'), { every: 100, until: () => true });
    await status.done;
    fails = true;
    status.start();
    const done = follow(status.done);
    await tick(50);
    expect(done.status).to.equal('pending');
    fails = false;
    await tick(50);
    expect(done.value).to.equal('ready');
  });

  it('is not cancel, which keeps the last error', async () => {
    const status = poll(() => delay(10).then(() => Promise.reject(new Error('down'))), { every: 100 });
    await tick(115);
    cancel(status);
    expect([status.error.message, isBusy(status)]).to.eql(['down', false]);
  });

  it('is not reset, which aborts the call in flight and keeps the pace', async () => {
    const status = poll(call, { every: 100 });
    await tick(5);
    reset(status);
    await tick(100);
    expect([starts, signals[0].aborted, status.value]).to.eql([[0, 105], true, undefined]);
  });

  it('leaves one timer after a start between calls', async () => {
    const status = poll(call, { every: 100 });
    await tick(105);
    status.start();
    await tick(110);
    expect(starts).to.eql([0, 105, 215]);
  });

  it('takes a result that was cached after its invalidation', async () => {
    const get = cache(async () => starts.push(now()));
    const polls = [poll(() => get(), { every: 100 }), poll(() => get(), { every: 100 })];
    await tick(10);
    polls.forEach((each) => invalidate(each));
    await tick(10);
    expect(starts).to.eql([0, 10]);
  });

  describe('while its owner is being disposed', () => {
    /** Disposes of the owner of a poll while a save is out, which calls `then` after 50 ms. */
    async function disposeDuring(then, options = {}) {
      const owner = {};
      const status = own(owner, poll(call, { every: 20, ...options }));
      function* save() {
        yield delay(50);
        return yield then(status);
      }
      const saved = follow(own(owner, trackAsync(mustFinish(save)))());
      const done = follow(status.done);
      await tick(15);
      dispose(owner);
      return { status, saved, done };
    }

    it('it stops at once if no save waits for it, and the app cannot start it again', async () => {
      const { status, done } = await disposeDuring(() => {});
      await tick();
      expect(done.status).to.equal('rejected');
      expect(status.done).to.equal(status.done);
      status.start();
      const again = follow(status.done);
      await tick();
      expect(again.status).to.equal('rejected');
      await tick(100);
      expect([starts, timers()]).to.eql([[0], 0]);
    });

    it('a save that asks for done gets its calls', async () => {
      const { saved } = await disposeDuring((status) => status.done, { until: (count) => count === 3 });
      await tick(100);
      expect([saved.value, starts, timers()]).to.eql([3, [0, 50, 80], 0]);
    });

    it('a save does not revive a poll that the app has stopped', async () => {
      const { status, saved } = await disposeDuring((status) => status.done.catch(() => 'stopped'));
      status.stop();
      await tick(100);
      expect([saved.value, starts]).to.eql(['stopped', [0]]);
    });

    it('a save does not revive a poll that has ended by itself', async () => {
      const { saved } = await disposeDuring((status) => status.done, { until: () => true });
      await tick(100);
      expect([saved.value, starts]).to.eql([1, [0]]);
    });
  });

  it('is for good after a disposal, also for a save that asks for done', async () => {
    const status = poll(call, { every: 20 });
    await dispose(status);
    const saved = follow(mustFinish(() => status.done.catch(() => 'gone'))());
    await tick(100);
    expect([saved.value, starts]).to.eql(['gone', [0]]);
  });
});
