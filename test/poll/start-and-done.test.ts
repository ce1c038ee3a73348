import { expect } from 'chai';
import { dispose, poll } from 'underway';
import { follow, tick, timers, useClock } from '../support/helpers';
import { load, loads, useLoader } from '../support/loader';

describe('poll', () => {
  useClock();
  useLoader();

  describe("a poll's start and done", () => {
    it('calls now at each start, also after a stop', async () => {
      const { start, stop } = poll(() => load('p'), { every: 100, until: (value) => value === 'p4' });
      await tick(50);
      stop();
      await tick(100);
      start();
      await tick(50);
      start();
      await tick(500);
      expect([loads, timers()]).to.eql([['p@0', 'p@150', 'p@200', 'p@310'], 0]);
    });

    it('settles done once for each spell, and cannot start after a disposal', async () => {
      const status = poll(() => load('p'), { every: 100, until: (value) => value === 'p2' });
      const dones = [follow(status.done)];
      status.stop();
      status.start();
      dones.push(follow(status.done));
      await tick(10);
      status.start();
      dones.push(follow(status.done));
      await dispose(status);
      status.start();
      await tick(500);
      expect([dones.map(({ value, error }) => value ?? error.name), loads.length]).to.eql([
        ['AbortError', 'p2', 'AbortError'],
        3,
      ]);
    });
  });
});
