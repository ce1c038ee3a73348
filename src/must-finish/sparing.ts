import type { Call } from '../engine/call';
import { flushCall } from '../engine/flushing';
import { callsAbove, onNested } from '../engine/nesting';
import type { Run } from '../engine/run';
import type { Entry } from '../state/entry';
import type { TargetState } from '../state/target';
import { bySweep, cancellation, RESET } from '../support/causes';
import type { CancelledError } from '../support/errors';
import { entryOf } from '../support/values';

/** The calls that must finish and have outlived a cancellation, each with the targets that were reset meanwhile. */
const survivors = new WeakMap<Call, Set<TargetState>>();
/** How many of them are unsettled. With none, a nested call costs nothing here. */
let surviving = 0;
/** How many calls that must finish are unsettled. */
export let unsettled = 0;

export function count(call: Call): void {
  unsettled++;
  call.afterSettling(() => unsettled--);
}

export function mustFinish(call: Call): boolean {
  return call.route.mustFinish;
}

/** The unsettled `@mustFinish` calls that this one is, or that wait for it. */
export function protectorsOf(work: Call | Run): Call[] {
  return unsettled ? callsAbove(work, true).filter(mustFinish) : [];
}

export function isSurvivor(call: Call): boolean {
  return survivors.has(call);
}

/** A call that comes while its target is closing is spared from the start, so that it does not sit out a debounce. */
export function spareIfClosing(call: Call): void {
  for (const entry of call.entry.all) {
    if (!(entry.ledger.owner as TargetState).family?.onClosed) continue;
    call.isFlushed = true;
    resetsSurvivedBy(call);
  }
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
  const protector = protectorsOf(call).pop();
  if (!protector) return false;
  flushCall(call);
  if (mustFinish(call)) resetsSurvivedBy(call);
  else protector.afterSettling(() => call.abandon(error));
  return true;
}

/** What the spared ones among these calls go on to start beneath `root` belongs to the time before its reset too. */
export function noteReset(root: TargetState, calls: Call[]): void {
  for (const call of calls) for (const protector of protectorsOf(call)) resetsSurvivedBy(protector).add(root);
}

function isBeneath({ ledger }: Entry, roots: Set<TargetState>): boolean {
  let state = ledger.owner as TargetState | undefined;
  while (state && !roots.has(state)) state = state.family?.parent;
  return !!state;
}

onNested.push((run, call) => {
  if (!surviving) return;
  const roots = new Set(protectorsOf(run).flatMap((protector) => [...(survivors.get(protector) ?? [])]));
  let isCovered = false;
  for (const entry of call.entry.all) {
    if (isBeneath(entry, roots)) isCovered = entry.isForgotten = true;
  }
  if (!isCovered) return;
  spares(call, cancellation(call.label, bySweep(RESET)));
  for (const root of roots) noteReset(root, [call]);
});
