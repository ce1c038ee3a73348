import { noteReset } from '../must-finish/sparing';
import { actApart } from '../reactive/act';
import { readsIn } from '../reads/read';
import { cancelSelected } from '../selection/cancelling';
import { lanesOf } from '../selection/memories';
import { callsIn, ledgersIn, select, selectKey } from '../selection/select';
import { treeOf } from '../state/family';
import { forget, forgetKey } from '../state/forgetting';
import { RESET } from '../support/causes';
import type { Selecting } from './types';

/** Cancels, and forgets the value, the error, the progress and the cache. */
export const reset: Selecting<void> = (target: object, ...args: unknown[]): void => {
  const selection = select('reset', target, args);
  const only = selectKey('reset', selection);
  const { state, named } = selection;
  const ledgers = named ?? ledgersIn(treeOf(state));
  actApart(() => {
    for (const { memory } of lanesOf(selection, (layer) => layer.comparesCalls ?? layer.keepsOutcomes)) memory.reset?.(only);
    for (const ledger of ledgers) {
      if (only) forgetKey(ledger, only.key);
      else forget(ledger);
    }
    if (!named) for (const read of readsIn(state)) read.reset();
    if (!named) noteReset(state, callsIn(ledgers));
    cancelSelected(selection, only, RESET);
  });
};
