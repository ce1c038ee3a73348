import { definePolicy } from '../decorating/define-policy';
import type {
  AnyArguments,
  AnyInstance,
  ArgumentsCallback,
  InstanceOf,
  MemberDecorator,
  PolicyOptions,
  Wrappable,
  Wrapped,
} from '../decorating/types';
import type { Memory } from '../engine/policy';
import { aCount, aDelay, aFunction } from '../support/options';
import type { Job } from '../engine/job';
import { Flights } from './parts/flights';
import { Store } from './parts/store';
import { whenReady } from './parts/when-ready';

export interface CacheOptions<T = AnyInstance, A extends unknown[] = AnyArguments> extends PolicyOptions<T, A> {
  /** For how many ms a success is kept, from when it settles. Default `Infinity`. */
  ttl?: number;
  /** How many entries are kept; the least recently used goes first. Default 1,000. */
  max?: number;
  /** Asks the app's own store first. `undefined`, or a promise of it, is a miss. */
  lookup?: ArgumentsCallback<T, A>;
}

export interface Cache extends MemberDecorator {
  <F extends Wrappable>(fn: F, options?: CacheOptions<InstanceOf<F>, Parameters<F>>): Wrapped<F>;
  <T = AnyInstance, A extends unknown[] = AnyArguments>(options?: CacheOptions<T, A>): NoInfer<MemberDecorator<T, A>>;
}

/** Joins equal calls in flight, and keeps their successes. */
export const cache = definePolicy<CacheOptions, Cache>({
  name: 'cache',
  rules: { ttl: aDelay, max: aCount(1), lookup: aFunction },
  comparesCalls: true,
  open({ ttl = Infinity, max = 1000, lookup }): Memory {
    const store = new Store(ttl, max);
    const inFlight = new Flights((flight, value) => store.set(flight, value));

    function answer(job: Job, found: unknown): void {
      const hit = found === undefined ? store.get(job.key) : { value: found };
      if (hit) job.settle(true, hit.value);
      else inFlight.enter(job);
    }

    return {
      enter(job) {
        if (job.request.isFresh) return inFlight.enter(job);
        // What `lookup` finds is for the arguments as they are now.
        if (lookup) job.hear(job.call);
        whenReady(
          job,
          () => lookup?.apply(job.call.instance, job.request.args),
          (found) => answer(job, found),
        );
      },
      forget(only) {
        inFlight.forget(only);
        store.forget(only);
      },
    };
  },
});
