import { expect } from 'chai';
import { dispose, poll } from 'underway';
import { delay, follow, now, tick, timers, useClock } from '../support/helpers';

describe('poll', () => {
  useClock();
  const error = new Error('down');
  let loads, isDown;
  beforeEach(() => ([loads, isDown] = [[], false]));

  async function load(input) {
    const count = loads.push(`${input}@${now()}`);
    await delay(10);
    if (isDown) throw error;
    return `${input}${count}`;
  }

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
