import type { Call } from '../engine/call';
import { flushCall, markFlushed } from '../engine/flushing';
import type { Run } from '../engine/run';
import { isClosing, isWithin } from '../state/family';
import type { TargetState } from '../state/target';
import { bySweep, cancellation, RESET } from '../support/causes';
import type { CancelledError } from '../support/errors';
import { entryOf } from '../support/values';
import { protectorOf, protectors, unsettled } from './protectors';

/** The calls that must finish and have outlived a cancellation, each with the targets that were reset meanwhile. */
const survivors = new WeakMap<Call, Set<TargetState>>();
/** How many of them are unsettled. With none, a nested call costs nothing here. */
let surviving = 0;

export function isSurvivor(call: Call): boolean {
  return survivors.has(call);
}

/** The calls of `drain` that are waiting, by their target. Each is the function that ends it, unless work is left. */
export const draining = new Map<TargetState, Set<() => void>>();

/** A call that comes while its target is closing or draining is spared from the start, so that it does not sit out a debounce. */
export function spareIfEnding(call: Call): void {
  const isEnding = (state: TargetState): boolean => isClosing(state) || (draining.size > 0 && isWithin(state, draining));
  if (!call.entry.all.some(({ ledger }) => isEnding(ledger.owner))) return;
  markFlushed(call);
  resetsSurvivedBy(call);
}

function resetsSurvivedBy(protector: Call): Set<TargetState> {
  return entryOf(survivors, protector, () => {
    surviving++;
    protector.afterSettling(() => surviving--);
    return new Set();
  });
}

/** A call that must finish is flushed. For one that only serves such a call, the cancellation is put off until that has ended. */
export function spares(call: Call, error: CancelledError): boolean {
  const protector = protectorOf(call);
  if (!protector) return false;
  flushCall(call);
  if (protector === call) resetsSurvivedBy(call);
  else protector.afterSettling(() => call.abandon(error));
  return true;
}

/** What the spared ones among these calls go on to start beneath `root` belongs to the time before its reset too. */
export function noteReset(root: TargetState, calls: Call[]): void {
  if (unsettled) for (const protector of protectors.all(calls)) resetsSurvivedBy(protector).add(root);
}

/** Treats a call that a spared body makes after a reset as one that the reset has reached. */
export function extendReset(run: Run, call: Call): void {
  if (!surviving) return;
  const roots = new Set(protectors.all([run]).flatMap((protector) => [...(survivors.get(protector) ?? [])]));
  let isCovered = false;
  for (const entry of call.entry.all) {
    if (isWithin(entry.ledger.owner, roots)) isCovered = entry.isForgotten = true;
  }
  if (!isCovered) return;
  spares(call, cancellation(call.label, bySweep(RESET)));
  for (const root of roots) noteReset(root, [call]);
}
