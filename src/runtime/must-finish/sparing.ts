import type { Call } from '../engine/call';
import { flushCall } from '../engine/flushing';
import { callsNestedIn, runsOf } from '../engine/nesting';
import { passingBodies } from '../engine/passing-on';
import type { Run } from '../engine/run';
import { isClosing, isWithin } from '../state/family';
import type { TargetState } from '../state/target';
import { cancellation, RESET, targetWide } from '../support/causes';
import type { CancelledError } from '../support/errors';
import { entryOf } from '../support/values';
import { mustFinishCalls, nearestMustFinish, unsettledMustFinishCount } from './calls';

// When a whole target is cancelled, reset, drained or disposed, its `@mustFinish` calls are *spared*: they go on, and so do the calls
// that are nested in them. A call that a body makes after a plain `await`, with no guard, is not nested; lost-writes.ts deals with that.
// A spared call is also flushed, so a debounced save is sent now.

/**
 * Each `@mustFinish` call that has been spared, with the targets that `reset` or `drain` has reset while this call, or one nested
 * in it, was unsettled there.
 */
const sparedCalls = new WeakMap<Call, Set<TargetState>>();
/** How many spared calls are unsettled. While there are none, `extendReset` returns at once. */
let unsettledSpared = 0;

export function wasSpared(call: Call): boolean {
  return sparedCalls.has(call);
}

/**
 * For each target that a `drain` or `dispose` is waiting for: the functions to tell of each new `@mustFinish` call of that
 * target, or of one that it owns.
 */
const writeListeners = new WeakMap<TargetState, Set<(write: Call) => void>>();
let writeListenerCount = 0;

/** Tells `listener` of each new `@mustFinish` call of `root` or of a target that it owns. Returns the function that stops that. */
export function hearOfNewWrites(root: TargetState, listener: (write: Call) => void): () => void {
  const listeners = entryOf(writeListeners, root, () => new Set()).add(listener);
  writeListenerCount++;
  return () => void (listeners.delete(listener) && writeListenerCount--);
}

/**
 * Spares a new `@mustFinish` call if `dispose` or `drain` is already waiting for its target. Otherwise a save made during a logout
 * would keep the logout waiting for the whole of its debounce.
 */
export function spareIfEnding(call: Call): void {
  let isEnding = false;
  for (const { ledger } of call.registration.all) {
    isEnding ||= isClosing(ledger.owner);
    for (let state: TargetState | undefined = ledger.owner; state && writeListenerCount; state = state.family?.parent) {
      for (const listener of writeListeners.get(state) ?? []) {
        listener(call);
        isEnding = true;
      }
    }
  }
  if (isEnding) spareWrite(call);
}

/** Records a `@mustFinish` call as spared, and flushes it, so that a debounced save is sent now. */
export function spareWrite(write: Call): void {
  flushCall(write);
  noteSpared(write);
}

/**
 * Records that a `@mustFinish` call has been spared. Returns its entry in `sparedCalls`, to which `noteReset` adds the reset
 * targets.
 */
function noteSpared(write: Call): Set<TargetState> {
  return entryOf(sparedCalls, write, () => {
    unsettledSpared++;
    write.afterSettling(() => unsettledSpared--);
    return new Set();
  });
}

/**
 * Handles a call whose target or caller has been cancelled with `error`, and returns whether the call goes on. It does only if it
 * has `@mustFinish`, or is nested in a call that has. Take a `@mustFinish` `save` that yields an ordinary `api.put`. Both are
 * flushed and go on. If `put` is still unsettled when `save` settles, `put` gets the cancellation then.
 */
export function spares(call: Call, error: CancelledError): boolean {
  const write = nearestMustFinish(call);
  if (!write) return isClosing(call.registration.ledger.owner) && passesOnToWrite(call);
  flushCall(call);
  if (write === call) noteSpared(call);
  else write.afterSettling(() => call.abandon(error));
  return true;
}

/**
 * Records that `root` has been reset, on each `@mustFinish` call that is among `calls`, or in which one of them is nested.
 * `extendReset` then applies the reset to the calls that those bodies make later.
 */
export function noteReset(root: TargetState, calls: Call[]): void {
  if (unsettledMustFinishCount) for (const write of mustFinishCalls.all(calls)) noteSpared(write).add(root);
}

/**
 * Applies an earlier reset to a `call` that the body of `run` has just made. Say that a `@mustFinish` `save` outlives
 * `reset(vm)`, and then calls `vm.reload()`. That reload would fill the view-model with data again. So its result is neither
 * recorded nor cached, and if it is unsettled when `save` settles, it is cancelled. Calls of targets that were not reset are left
 * alone.
 */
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

/**
 * Whether the call is a dialog's, and has only passed on to its page's `@mustFinish` command. Its promise is the one that the
 * command's caller has, so closing the dialog must not end it before the save has.
 */
function passesOnToWrite(call: Call): boolean {
  let inner: Call | undefined = call;
  while (inner && !inner.route.mustFinish && passingBodies.has(inner.body)) inner = runsOf(inner).flatMap(callsNestedIn)[0];
  return !!inner?.route.mustFinish && inner !== call;
}
