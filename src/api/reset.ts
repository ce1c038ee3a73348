import { act } from '../reactive/act';
import { cancelCalls } from './cancel';
import { memoriesOf } from './memories';
import { ledgersIn, select, selectKey, talliesOf } from './select';
import type { Selecting } from './types';

/** Cancels, and forgets the value, the error, the progress and the cache. */
export const reset: Selecting<void> = (target: object, ...args: unknown[]): void => {
  const selection = select('reset', target, args);
  const only = selectKey('reset', selection);
  act(() => {
    for (const { memory } of memoriesOf(selection)) memory.forget(only && { callKey: only.key });
    for (const ledger of selection.named ?? ledgersIn(selection.state.tree)) {
      if (only) ledger.forgetKey(only.key);
      else ledger.forget();
    }
    cancelCalls(talliesOf(selection, only), !selection.named);
  });
};
