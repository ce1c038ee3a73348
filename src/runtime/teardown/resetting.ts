import type { Call } from '../engine/call';
import { mustFinish } from '../must-finish/calls';
import { noteReset, spareWrite } from '../must-finish/sparing';
import { resetResults } from '../reads/forget-results';
import { lanesOf } from '../reads/lanes';
import { resetTargets } from '../reads/leaving';
import { readsIn } from '../reads/read';
import { cancelSelected, cancelTree } from '../selection/cancelling';
import { callsInTree, ledgersIn, type Selection } from '../selection/select';
import { treeOf } from '../state/family';
import { forget, forgetKey } from '../state/forgetting';
import { targetWide } from '../support/causes';
import type { Key } from '../support/keys';

/** How the resets of a `drain` differ from `reset`. */
export interface Logout {
  /** The calls that may be waiting for the drain. They are not cancelled. */
  readonly waiting: Set<Call>;
  /** The calls whose outcomes are still to be recorded. */
  readonly recorded: Set<Call>;
  /** Whether the next user comes after this reset. */
  readonly isLast: boolean;
}

/** Cancels and forgets what was selected. Call it inside `actApart`. */
export function resetSelected(selection: Selection, only: { key: Key } | undefined, text: string, logout?: Logout): void {
  const { state, named } = selection;
  const others = (): Call[] => callsInTree(state).filter((call) => !logout?.waiting.has(call));
  for (const { lane, layer } of lanesOf(selection, (layer) => layer.comparesCalls ?? layer.keepsOutcomes)) {
    if (layer.comparesCalls) resetResults(lane, only, !logout?.isLast);
    else lane.reset?.(only);
  }
  for (const ledger of named ?? ledgersIn(treeOf(state))) {
    if (only) forgetKey(ledger, only.key);
    else forget(ledger, logout?.recorded);
    ledger.onReset?.(only);
  }
  if (named) return cancelSelected(selection, only, text);
  resetTargets.add(state);
  // A save that waits for the drain has outlived its page like any other, and its failure has no screen to show on.
  for (const call of logout?.waiting ?? [])
    if (mustFinish(call) && call.phase !== 'settled' && call.registration.isForgotten) spareWrite(call);
  noteReset(state, others());
  for (const read of readsIn(state)) read.reset(targetWide(text), logout ? !logout.isLast : read.isDraining);
  cancelTree(state, text, others());
}
