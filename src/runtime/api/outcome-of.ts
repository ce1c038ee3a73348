import { Stamp, swallowedBy } from '../engine/promises';
import { isCancellation, misuse, type CancelReason } from '../support/errors';
import { hasMethod, show } from '../support/values';
import type { Awaitable, Outcome } from './types';

/** How a call has ended, as `outcomeOf` tells it. `T` is the call's result. */
export type CallOutcome<T = unknown> =
  | {
      /** The call has succeeded. */
      readonly status: 'success';
      /** The call's result. */
      readonly value: T;
    }
  | {
      /** The call has failed. */
      readonly status: 'error';
      /** What the call has failed with. */
      readonly error: unknown;
    }
  | {
      /** The call was cancelled. */
      readonly status: 'cancelled';
      /** Why the call was cancelled. */
      readonly reason: CancelReason;
    };

let hasWarned = false;

function unsuccessful(error: unknown): CallOutcome<never> {
  return isCancellation(error) ? { status: 'cancelled', reason: error.reason } : { status: 'error', error };
}

/**
 * Tells how a call has ended: `'success'`, `'error'` or `'cancelled'`, whatever `@trackAsync` swallows. It never rejects.
 *
 * Watch out: pass the call's own promise. One from `.then` or an undecorated `async` method hides a swallowed cancellation.
 *
 * @example
 * const outcome = await outcomeOf(vm.search('Dune'));
 * if (outcome.status === 'success') console.log(outcome.value.length);
 */
export function outcomeOf<P extends Awaitable>(promise: P): Promise<CallOutcome<Outcome<P>>> {
  if (!hasMethod(promise, 'then')) misuse('outcomeOf', `expected the promise of a call, not ${show(promise)}`);
  return Promise.resolve(promise).then((value) => {
    const swallowed = swallowedBy(promise);
    if (value === undefined && !Stamp.on(promise) && !hasWarned) {
      hasWarned = true;
      console.warn(
        "underway: outcomeOf was given a promise that is no call's own, so it cannot tell a success from a swallowed failure. " +
          "Pass the promise of the decorated member itself, and put other libraries' decorators beneath ours",
      );
    }
    return swallowed ? unsuccessful(swallowed.error) : { status: 'success', value: value as Outcome<P> };
  }, unsuccessful);
}
