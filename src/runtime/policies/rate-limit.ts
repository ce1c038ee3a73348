import { policyDecorator } from '../decorating/policy-decorator';
import type { AnyArguments, AnyInstance, GroupOptions, PolicyOptions, PolicyWithOptions } from '../decorating/types';
import { aCount, aDelay } from '../support/options';
import { gate, type QueueOptions } from './parts/gate';
import { keptLanePerKey } from './parts/kept-lanes';
import { LaneClock } from './parts/lane-clock';

export interface RateLimitSettings extends GroupOptions, QueueOptions {
  /** The most starts in any window. */
  limit: number;
  /** The length of the window, in ms. */
  interval: number;
}

/** The options of `@rateLimit`. `T` is the instance, and `A` the member's arguments. */
export interface RateLimitOptions<T = AnyInstance, A extends unknown[] = AnyArguments>
  extends RateLimitSettings, PolicyOptions<T, A> {}

/**
 * Makes calls wait their turn, so that at most `limit` of them start in any `interval` ms. Unlike `@throttle`, it skips none.
 *
 * Watch out: each instance has its own count. For a quota of the whole app, give `scope: 'class'`.
 *
 * >```ts
 * >@rateLimit({ limit: 10, interval: 1000, scope: 'class' })
 * >async load(id: number) { return api.book(id); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const load = rateLimit((id: number) => api.book(id), { limit: 10, interval: 1000 });
 */
export const rateLimit = policyDecorator<RateLimitSettings, PolicyWithOptions<RateLimitSettings>>({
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
