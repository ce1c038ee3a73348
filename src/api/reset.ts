import { act } from '../reactive/act';
import { cancelCalls } from './cancel';
import { memoriesOf } from './memories';
import { ledgersOf, select, selectKey } from './select';
import type { Selecting } from './types';

/** Cancels, and forgets the value, the error, the progress and the cache. */
export const reset: Selecting<void> = (target: object, ...args: unknown[]): void => {
  const selection = select('reset', target, args);
  const only = selectKey('reset', selection);
  const ledgers = ledgersOf('reset', selection);
  act(() => {
    for (const { memory } of memoriesOf(selection)) memory.forget(only && { callKey: only.key });
    for (const ledger of ledgers) ledger.forget();
    cancelCalls(ledgers, !selection.named);
  });
};
