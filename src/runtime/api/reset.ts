import { actApart } from '../reactive/act';
import { select, selectKey } from '../selection/select';
import { RESET } from '../support/causes';
import { resetSelected } from '../teardown/resetting';
import type { Selecting } from './types';

/**
 * Cancels as `cancel` does, and also forgets the value, error, progress and cache: of a target, some members or one key.
 *
 * Watch out: it does not wait for `@mustFinish` calls, and lists keep their rows. For a logout, use `drain`.
 *
 * @example
 * reset(vm, 'search');
 */
export const reset: Selecting<void> = (target: object, ...args: unknown[]): void => {
  const selection = select('reset', target, args);
  actApart(() => resetSelected(selection, selectKey('reset', selection), RESET));
};
