import { expect } from 'chai';
import sinon from 'sinon';
import { rateLimit, throttle } from 'underway';
import { follow } from '../support/helpers';

describe('a policy that outlives a fake clock', () => {
  const newClock = () => (
    sinon.restore(),
    sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] })
  );

  for (const [name, wrap] of Object.entries({
    '@throttle': (fn) => throttle(fn, 100),
    '@rateLimit': (fn) => rateLimit(fn, { limit: 1, interval: 100 }),
  })) {
    it(`${name}: waits no longer than its interval on the next one`, async () => {
      const load = wrap(async () => 'loaded');
      await newClock().tickAsync(60_000);
      await load();
      const clock = newClock();
      const call = follow(load());
      await clock.tickAsync(100);
      expect(call.value).to.equal('loaded');
    });
  }
});
