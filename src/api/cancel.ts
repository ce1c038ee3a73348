import { cancelCall, isCancellable } from '../engine/promises';
import { act } from '../reactive/act';
import type { Tally } from '../state/tally';
import { CancelledError, misuse } from '../support/errors';
import { hasMethod } from '../support/values';
import { callsIn, select, selectKey, talliesOf } from './select';
import type { Selecting } from './types';

/** When the ledgers are those of a whole target, the calls that must finish are spared. */
export function cancelCalls(tallies: Tally[], isWhole: boolean): void {
  const calls = callsIn(tallies);
  if (!calls.length) return;
  const error = new CancelledError();
  for (const call of calls) {
    if (isWhole) call.abandon(error);
    else call.settle(false, error);
  }
}

/** Cancels one call, or the unsettled calls of a wrapped function, a target, some members or a key. */
export const cancel: Selecting<void> = (target: object, ...args: unknown[]): void => {
  if (hasMethod(target, 'then') && !args.length) {
    if (!isCancellable(target))
      misuse('cancel', 'this is not the promise that a tracked call returned; `then` and `async` make new ones');
    return act(cancelCall, target);
  }
  const selection = select('cancel', target, args);
  act(cancelCalls, talliesOf(selection, selectKey('cancel', selection)), !selection.named);
};

/** `cancel(target)`, with a wrapped function taken as a whole target too. */
export function cancelWhole(where: string, target: object): void {
  act(cancelCalls, talliesOf(select(where, target, []), undefined), true);
}
