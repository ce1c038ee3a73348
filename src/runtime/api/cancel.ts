import { cancelCall, isCancellable } from '../engine/promises';
import { actApart } from '../reactive/act';
import { cancelSelected } from '../selection/cancelling';
import { select, selectKey } from '../selection/select';
import { BY_CANCEL } from '../support/causes';
import { misuse } from '../support/errors';
import { hasMethod } from '../support/values';
import type { Selecting } from './types';

/**
 * Cancels the unsettled calls of a target and all that it owns, of some members, or of one key. It also takes a wrapped function,
 * or a call's own promise. `@mustFinish` calls go on unless you name them.
 *
 * Watch out: a plain `async` body runs on. Give its request `currentRun().signal`, or use `guard` or `@stoppable`.
 *
 * @example
 * cancel(vm); // everything but the writes that must finish
 * cancel(vm, 'search');
 */
export const cancel: Selecting<void> = (target: object, ...args: unknown[]): void => {
  if (hasMethod(target, 'then') && !args.length) {
    if (!isCancellable(target))
      misuse('cancel', 'this is not the promise that a tracked call returned; `then` and `async` make new ones');
    return actApart(cancelCall, target);
  }
  const selection = select('cancel', target, args);
  actApart(() => cancelSelected(selection, selectKey('cancel', selection), BY_CANCEL.text));
};
