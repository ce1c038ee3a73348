import { isCancellation, unwrapCancellation, type CancelledError } from '../support/errors';

/**
 * Whether the toolkit has cancelled the call. That includes the error which axios or Node throws because a run's signal was
 * aborted by a cancellation, and which then gets its `reason`. An abort by any other signal, or by a timeout, is a failure.
 */
export function isCancelled(error: unknown): error is CancelledError {
  const cancellation = unwrapCancellation(error);
  if (!isCancellation(cancellation)) return false;
  if (cancellation !== error) Reflect.defineProperty(error as object, 'reason', { value: cancellation.reason });
  return true;
}
