import { cancelCall, isCancellable } from '../engine/promises';
import { actApart } from '../reactive/act';
import type { TargetState } from '../state/target';
import { blanketCancellation, CancelledError, misuse } from '../support/errors';
import type { Key } from '../support/keys';
import { hasMethod } from '../support/values';
import { callsIn, ledgersIn, select, selectKey, talliesOf, type Selection } from '../selection/select';
import type { Selecting } from './types';

/** Cancels the calls of a target and of all that it owns, but for those that must finish. Call it inside `actApart`. */
export function cancelTree(root: TargetState): void {
  const calls = callsIn(ledgersIn(root.tree));
  const error = calls.length && blanketCancellation();
  if (error) for (const call of calls) call.abandon(error);
}

/** Call it inside `actApart`. */
export function cancelSelected(selection: Selection, only: { key: Key } | undefined): void {
  if (!selection.named) return cancelTree(selection.state);
  const error = new CancelledError();
  for (const call of callsIn(talliesOf(selection, only))) call.settle(false, error);
}

/** Cancels one call, or the unsettled calls of a wrapped function, a target, some members or a key. */
export const cancel: Selecting<void> = (target: object, ...args: unknown[]): void => {
  if (hasMethod(target, 'then') && !args.length) {
    if (!isCancellable(target))
      misuse('cancel', 'this is not the promise that a tracked call returned; `then` and `async` make new ones');
    return actApart(cancelCall, target);
  }
  const selection = select('cancel', target, args);
  actApart(cancelSelected, selection, selectKey('cancel', selection));
};
