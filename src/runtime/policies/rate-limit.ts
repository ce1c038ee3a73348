import { policyDecorator } from '../decorating/policy-decorator';
import type { GroupOptions, PolicyWithOptions } from '../decorating/types';
import { aCount, aDelay } from '../support/options';
import { gate, type QueueOptions } from './parts/gate';
import { keptLanePerKey } from './parts/kept-lanes';
import { LaneClock } from './parts/lane-clock';

export interface RateLimitOptions extends GroupOptions, QueueOptions {
  /** The most starts in any window. */
  limit: number;
  /** The length of the window, in ms. */
  interval: number;
}

/** Makes calls wait, so that no sliding window holds more than `limit` starts. */
export const rateLimit = policyDecorator<RateLimitOptions, PolicyWithOptions<RateLimitOptions>>({
  name: 'rateLimit',
  rules: { limit: aCount(1), interval: aDelay, maxQueue: aCount(0) },
  required: ['limit', 'interval'],
  hasGroups: true,
  traits: () => ({ pacesCalls: true }),
  openPerKey: (open, { interval }) => keptLanePerKey(open, interval),
  open(options) {
    const { limit, interval } = options;
    /** A ring of the last `limit` start times: a start overwrites the one that must have left the window. */
    const starts: number[] = [];
    const clock = new LaneClock();
    let count = 0;
    let stopTimer: (() => void) | undefined;

    function clearTimer(): void {
      stopTimer?.();
      stopTimer = undefined;
    }

    const queue = gate(options, {
      hasRoom(_job, ahead) {
        if (ahead >= limit) return false;
        const oldest = starts[(count + ahead) % limit];
        const wait = oldest === undefined ? 0 : interval - (clock.now() - oldest);
        if (wait <= 0) return true;
        stopTimer ??= clock.after(wait, () => {
          clearTimer();
          queue.pump();
        });
        return false;
      },
      start(job) {
        if (limit === Infinity) return job.proceed();
        const place = count++ % limit;
        starts[place] = clock.now();
        job.proceed();
        // Once more, so that the window also holds by a clock that the body itself reads.
        starts[place] = clock.now();
      },
      onEmpty: clearTimer,
    });
    return queue;
  },
});
