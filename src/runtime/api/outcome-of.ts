import { Stamp, swallowedBy } from '../engine/promises';
import { isCancellation, misuse, type CancelReason } from '../support/errors';
import { hasMethod, show } from '../support/values';
import type { Awaitable, Outcome } from './types';

export type CallOutcome<T = unknown> =
  | { readonly status: 'success'; readonly value: T }
  | { readonly status: 'error'; readonly error: unknown }
  | { readonly status: 'cancelled'; readonly reason: CancelReason };

let hasWarned = false;

function unsuccessful(error: unknown): CallOutcome<never> {
  return isCancellation(error) ? { status: 'cancelled', reason: error.reason } : { status: 'error', error };
}

/** How a call ends, or has ended, whatever `@trackAsync` swallows. It never rejects. */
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
