import { isCancellation, unwrapCancellation, type CancelledError } from '../support/errors';

/**
 * Whether an error is a cancellation: a `CancelledError`, or what axios or Node throws when a cancellation aborts a run's signal.
 * A timeout is a failure, as is an abort by any other signal.
 *
 * Watch out: some clients, such as tRPC and got, answer an abort with errors of their own. In a body's `catch`, check
 * `signal.aborted` instead.
 *
 * @example
 * try {
 *   await vm.search('Dune');
 * } catch (error) {
 *   if (!isCancelled(error)) throw error;
 * }
 */
export function isCancelled(error: unknown): error is CancelledError {
  const cancellation = unwrapCancellation(error);
  if (!isCancellation(cancellation)) return false;
  if (cancellation !== error) Reflect.defineProperty(error as object, 'reason', { value: cancellation.reason });
  return true;
}
