import type { Call } from '../engine/call';
import { noteReset } from '../must-finish/sparing';
import { resetResults } from '../reads/forget-results';
import { lanesOf } from '../reads/lanes';
import { readsIn } from '../reads/read';
import { cancelSelected, cancelTree } from '../selection/cancelling';
import { callsInTree, ledgersIn, type Selection } from '../selection/select';
import { treeOf } from '../state/family';
import { forget, forgetKey } from '../state/forgetting';
import { targetWide } from '../support/causes';
import type { Key } from '../support/keys';

/** Cancels and forgets what was selected, but lets the `kept` calls be. Call it inside `actApart`. */
export function resetSelected(selection: Selection, only: { key: Key } | undefined, text: string, kept?: WeakSet<Call>): void {
  const { state, named } = selection;
  const others = (): Call[] => callsInTree(state).filter((call) => !kept?.has(call));
  for (const { lane, layer } of lanesOf(selection, (layer) => layer.comparesCalls ?? layer.keepsOutcomes)) {
    if (layer.comparesCalls) resetResults(lane, only);
    else lane.reset?.(only);
  }
  for (const ledger of named ?? ledgersIn(treeOf(state))) {
    if (only) forgetKey(ledger, only.key);
    else forget(ledger, kept);
    ledger.onReset?.(only);
  }
  if (named) return cancelSelected(selection, only, text);
  noteReset(state, others());
  for (const read of readsIn(state)) read.reset(targetWide(text));
  cancelTree(state, text, others());
}
