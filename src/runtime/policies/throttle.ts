import { policyDecorator } from '../decorating/policy-decorator';
import type { AnyArguments, AnyInstance, PolicyOptions, PolicyWithOptions } from '../decorating/types';
import { aDelay } from '../support/options';
import { Countdown } from './parts/countdown';
import { keptLanePerKey } from './parts/kept-lanes';

export interface ThrottleSettings {
  /** The least time between two starts, in ms. */
  ms: number;
}

/** The options of `@throttle`. `T` is the instance, and `A` the member's arguments. */
export interface ThrottleOptions<T = AnyInstance, A extends unknown[] = AnyArguments>
  extends ThrottleSettings, PolicyOptions<T, A> {}

/**
 * Starts at most one call in `ms`: the first at once, and the newest when the time is up. The calls that it replaced get its
 * outcome.
 *
 * Watch out: the replaced calls never run, whatever their arguments. If every call must run, use `@rateLimit`.
 *
 * >```ts
 * >@latestOnly()
 * >@throttle(500)
 * >async search(text: string) { return api.search(text); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const search = latestOnly(throttle((text: string) => api.search(text), 500));
 */
export const throttle = policyDecorator<ThrottleSettings, PolicyWithOptions<ThrottleSettings, number>>({
  name: 'throttle',
  shorthand: 'ms',
  rules: { ms: aDelay },
  required: ['ms'],
  replacesCalls: true,
  traits: () => ({ isFlushable: true }),
  openPerKey: (open, { ms }) => keptLanePerKey(open, ms),
  open({ ms }) {
    let nextStart = -Infinity;
    const noteStart = (): void => void (nextStart = countdown.now() + ms);
    const countdown: Countdown = new Countdown(noteStart);
    return {
      enter(job) {
        const left = nextStart - countdown.now();
        if (left > 0 || countdown.isWaiting) return countdown.wait(job, Infinity, left);
        noteStart();
        job.proceed();
      },
    };
  },
});
