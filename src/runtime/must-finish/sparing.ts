import type { Call } from '../engine/call';
import { flushCall, markFlushed } from '../engine/flushing';
import type { Run } from '../engine/run';
import { isClosing, isWithin } from '../state/family';
import type { TargetState } from '../state/target';
import { cancellation, RESET, targetWide } from '../support/causes';
import type { CancelledError } from '../support/errors';
import { entryOf } from '../support/values';
import { mustFinishCalls, nearestMustFinish, unsettledWrites } from './calls';

/** The calls that must finish and have outlived a cancellation, each with the targets that were reset meanwhile. */
const sparedCalls = new WeakMap<Call, Set<TargetState>>();
/** How many of them are unsettled. With none, a nested call costs nothing here. */
let unsettledSpared = 0;

export function wasSpared(call: Call): boolean {
  return sparedCalls.has(call);
}

/** The calls of `drain` that are waiting, by their target. Each is the function that ends it, unless work is left. */
export const draining = new Map<TargetState, Set<() => void>>();

/** A call that comes while its target is closing or draining is spared from the start, so that it does not sit out a debounce. */
export function spareIfEnding(call: Call): void {
  const isEnding = (state: TargetState): boolean => isClosing(state) || (draining.size > 0 && isWithin(state, draining));
  if (!call.registration.all.some(({ ledger }) => isEnding(ledger.owner))) return;
  markFlushed(call);
  noteSpared(call);
}

function noteSpared(write: Call): Set<TargetState> {
  return entryOf(sparedCalls, write, () => {
    unsettledSpared++;
    write.afterSettling(() => unsettledSpared--);
    return new Set();
  });
}

/** A call that must finish is flushed. For one that only serves such a call, the cancellation is put off until that has ended. */
export function spares(call: Call, error: CancelledError): boolean {
  const write = nearestMustFinish(call);
  if (!write) return false;
  flushCall(call);
  if (write === call) noteSpared(call);
  else write.afterSettling(() => call.abandon(error));
  return true;
}

/** What the spared ones among these calls go on to start beneath `root` belongs to the time before its reset too. */
export function noteReset(root: TargetState, calls: Call[]): void {
  if (unsettledWrites) for (const write of mustFinishCalls.all(calls)) noteSpared(write).add(root);
}

/** Treats a call that a spared body makes after a reset as one that the reset has reached. */
export function extendReset(run: Run, call: Call): void {
  if (!unsettledSpared) return;
  const roots = new Set(mustFinishCalls.all([run]).flatMap((write) => [...(sparedCalls.get(write) ?? [])]));
  let isCovered = false;
  for (const registration of call.registration.all) {
    if (isWithin(registration.ledger.owner, roots)) isCovered = registration.isForgotten = true;
  }
  if (!isCovered) return;
  spares(call, cancellation(call.label, targetWide(RESET)));
  for (const root of roots) noteReset(root, [call]);
}
