import { expect } from 'chai';
import sinon from 'sinon';
import { debounce, rateLimit, throttle } from 'underway';

// As under Angular's `fakeAsync`, which test/apps runs too.
describe('with timers that performance.now does not follow', () => {
  let clock, starts, real;
  const work = async (id) => void starts.push(`${id}@${clock.now}`);

  beforeEach(() => {
    [clock, starts, real] = [sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }), [], 0];
    sinon.stub(performance, 'now').callsFake(() => real);
  });

  async function callEvery(ms, fn, ids) {
    for (const id of ids) await (fn(id), clock.tickAsync(ms));
  }

  for (const key of [undefined, () => 'one key']) {
    const suffix = key ? ', by key' : '';

    it(`@rateLimit starts what it held${suffix}`, async () => {
      const load = rateLimit(work, { limit: 2, interval: 100, key });
      for (const id of 'abcde') load(id).then((real += 0.1));
      await clock.tickAsync(200);
      expect(starts).to.eql(['a@0', 'b@0', 'c@100', 'd@100', 'e@200']);
    });

    it(`@throttle starts one in each period${suffix}`, async () => {
      await callEvery(40, throttle(work, { ms: 100, key }), 'abcde');
      expect(starts).to.eql(['a@0', 'd@140']);
    });

    it(`@debounce keeps to maxWait${suffix}`, async () => {
      await callEvery(40, debounce(work, { wait: 50, maxWait: 100, key }), 'abcdef');
      expect(starts).to.eql(['c@100', 'f@220']);
    });

    it(`@debounce leads again after a quiet time${suffix}`, async () => {
      const save = debounce(work, { wait: 50, leading: true, key });
      await callEvery(0, save, 'ab');
      await clock.tickAsync(50);
      await callEvery(0, save, 'c');
      expect(starts).to.eql(['a@0', 'b@50', 'c@50']);
    });
  }

  it('@rateLimit keeps its window when a real timer is a little early', async () => {
    const load = rateLimit(work, { limit: 1, interval: 100 });
    Promise.all([load('a'), load('b')]);
    real = 99.2;
    await clock.tickAsync(100);
    real = 100.2;
    await clock.tickAsync(1);
    expect(starts).to.eql(['a@0', 'b@101']);
  });
});
