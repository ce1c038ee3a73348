import { actApart } from '../reactive/act';
import { select, selectKey } from '../selection/select';
import { RESET } from '../support/causes';
import { resetSelected } from '../teardown/resetting';
import type { Selecting } from './types';

/** Cancels, and forgets the value, the error, the progress and the cache. */
export const reset: Selecting<void> = (target: object, ...args: unknown[]): void => {
  const selection = select('reset', target, args);
  actApart(() => resetSelected(selection, selectKey('reset', selection), RESET));
};
