import { cancelPromise, isCancellable } from '../engine/promises';
import { act } from '../reactive/act';
import type { Ledger } from '../state/ledger';
import { CancelledError, misuse } from '../support/errors';
import { hasMethod } from '../support/values';
import { callsIn, ledgersOf, select } from './select';
import type { Selecting } from './types';

export function cancelCalls(ledgers: Ledger[]): void {
  const calls = callsIn(ledgers);
  if (!calls.length) return;
  const error = new CancelledError();
  for (const call of calls) call.settle(false, error);
}

/** Cancels one call, or the unsettled calls of a wrapped function, a target, some members or a key. */
export const cancel: Selecting<void> = (target: object, ...args: unknown[]): void => {
  if (hasMethod(target, 'then') && !args.length) {
    if (!isCancellable(target))
      misuse('cancel', 'this is not the promise that a tracked call returned; `then` and `async` make new ones');
    return act(cancelPromise, target);
  }
  act(cancelCalls, ledgersOf('cancel', select('cancel', target, args)));
};
