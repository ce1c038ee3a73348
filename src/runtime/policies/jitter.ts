import { policyDecorator } from '../decorating/policy-decorator';
import type { AnyArguments, AnyInstance, PolicyOptions, PolicyWithOptions } from '../decorating/types';
import { allowFlush } from '../engine/flushing';
import { aDelay } from '../support/options';
import { after } from './parts/timer';

export interface JitterSettings {
  /** The longest wait, in ms. */
  maxMs: number;
}

/** The options of `@jitter`. `T` is the instance, and `A` the member's arguments. */
export interface JitterOptions<T = AnyInstance, A extends unknown[] = AnyArguments> extends JitterSettings, PolicyOptions<T, A> {}

/**
 * Holds each call back for a random time of up to `maxMs`, so that many clients do not all call at once.
 *
 * Watch out: each call has its own wait, so a later call can start before an earlier one.
 *
 * >```ts
 * >@jitter(2000)
 * >async load(id: number) { return api.book(id); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const load = jitter((id: number) => api.book(id), 2000);
 */
export const jitter = policyDecorator<JitterSettings, PolicyWithOptions<JitterSettings, number>>({
  name: 'jitter',
  shorthand: 'maxMs',
  rules: { maxMs: aDelay },
  required: ['maxMs'],
  traits: () => ({ isFlushable: true }),
  open: ({ maxMs }) => ({
    enter(job) {
      job.hold();
      job.onWake(() => job.proceed());
      job.onSettle = after(maxMs * Math.random(), () => job.wake());
      allowFlush(job, () => job.wake());
    },
  }),
});
