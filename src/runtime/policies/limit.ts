import { policyDecorator } from '../decorating/policy-decorator';
import type {
  AnyArguments,
  AnyInstance,
  GroupOptions,
  InstanceOf,
  MemberDecorator,
  PolicyOptions,
  Wrappable,
  Wrapped,
} from '../decorating/types';
import { atOnce } from '../support/errors';
import { aCount, aFunction, check, either } from '../support/options';
import type { Job } from '../engine/job';
import { aConcurrency } from './parts/concurrency';
import { gate, type QueueOptions } from './parts/gate';

/** The options of `@limit`. `T` is the instance, and `A` the member's arguments. */
export interface LimitOptions<T = AnyInstance, A extends unknown[] = AnyArguments>
  extends PolicyOptions<T, A>, GroupOptions, QueueOptions {
  /** How many run at once. A function of the instance is read at each call and each end. */
  concurrency: number | ((this: T, instance: T) => number);
}

export interface Limit {
  <T = AnyInstance, A extends unknown[] = AnyArguments>(options: number | LimitOptions<T, A>): NoInfer<MemberDecorator<T, A>>;
  // Last, for the reason that `PlainPolicy` gives.
  <F extends Wrappable>(fn: F, options: number | LimitOptions<InstanceOf<F>, Parameters<F>>): Wrapped<F>;
}

/**
 * Runs at most so many calls at once, and queues the rest in order. `@limit(1)` sends writes one at a time.
 *
 * Watch out: a body that awaits its own member can wait for ever, for the slot that it holds itself.
 *
 * >```ts
 * >@mustFinish()
 * >@limit(1)
 * >async save(book: Book) { await api.save(book); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const load = limit((id: number) => api.book(id), 4);
 */
export const limit = policyDecorator<LimitOptions, Limit>({
  name: 'limit',
  shorthand: 'concurrency',
  rules: { concurrency: either(aConcurrency, aFunction), maxQueue: aCount(0) },
  required: ['concurrency'],
  hasGroups: true,
  open(options) {
    let taken = 0;

    function slotsFor({ call }: Job): number {
      if (typeof options.concurrency === 'number') return options.concurrency;
      const where = `@limit on ${call.label}`;
      const slots = atOnce(where, 'concurrency', options.concurrency.call(call.instance, call.instance));
      check(where, 'the result of concurrency', slots, aConcurrency);
      return slots;
    }

    function free(): void {
      taken--;
      queue.pump();
    }

    const queue = gate(options, {
      hasRoom: (job, ahead) => taken + ahead < slotsFor(job),
      start(job) {
        taken++;
        job.onEnd = free;
        job.proceed();
      },
    });
    return queue;
  },
});
