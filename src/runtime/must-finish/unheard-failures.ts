import type { Call } from '../engine/call';
import { failureOf, hasFirstHand, mustFinishFailure, noteMustFinishFailure, type Failure } from '../engine/failures';
import { runHooks } from '../engine/hooks';
import { callsAbove, isActive, runsOf } from '../engine/nesting';
import type { Run } from '../engine/run';
import { seams } from '../engine/seams';
import { actApart } from '../reactive/act';
import type { Ledger } from '../state/ledger';
import { isCancellation, report } from '../support/errors';
import { entryOf, noop } from '../support/values';
import { mustFinish } from './calls';
import { wasSpared } from './sparing';

// A `@mustFinish` call outlives a caller that is cancelled, so its failure may find nobody waiting. This file finds somebody to tell:
// a handler of `handleErrors`, the `onError` of the cancelled caller, or at last the console.

/** For each run that has made a `@mustFinish` call: the calls that waited for that run. It is noted early, since a cancellation cuts those links. */
const formerCallers = new WeakMap<Run, Call[]>();

function hasOnError({ route }: Call): boolean {
  return route.members.some(({ hooks }) => hooks.some(({ onError }) => onError));
}

function rejects({ route }: Call, ok: boolean, outcome: unknown): boolean {
  return !ok && !isCancellation(outcome) && !route.swallowsErrors;
}

/** Tells the `onError` of each cancelled call that the failure would have passed through. Returns whether somebody has heard. */
function tellFormerCallers(run: Run, failure: Failure): boolean {
  if (failure.isHandled) return true;
  const calls = (formerCallers.get(run) ?? [run.request.call]).filter(hasOnError);
  actApart(() => calls.forEach((call) => runHooks(call, undefined, failure)));
  return calls.length > 0;
}

/** For each run: which of the calls that its body has made was the last to fail. `hasOtherSource` follows these down to where an error began. */
const lastFailed = new WeakMap<Run, Call>();

export function noteCaller(run: Run, call: Call): void {
  call.afterSettling((ok, error) => ok || isCancellation(error) || lastFailed.set(run, call));
  if (mustFinish(call) && isActive(run)) entryOf(formerCallers, run, () => callsAbove(run));
}

export function watchForFailure(call: Call): void {
  call.afterSettling((ok, error) => rejects(call, ok, error) && noteMustFinishFailure(call, error));
}

/** The members for which a call to a closed target has been reported. */
const refusing = new WeakSet<Ledger>();

/** Reports a `@mustFinish` call that is cancelled because its target is closed. Only once for each member, or an `onError` that saves again would loop. */
export function tellIfRefused(call: Call): void {
  const ledger = call.registration.all.find((registration) => registration.isShutOut)?.ledger;
  if (!ledger) return void refusing.delete(call.registration.ledger);
  if (refusing.has(ledger)) return;
  refusing.add(ledger);
  const error = new Error(`${call.label} must finish, but was called after ${ledger.owner.closedBy}`);
  call.afterSettling(() => {
    const failure = failureOf(call, error);
    if (hasOnError(call)) runHooks(call, undefined, failure);
    else if (!seams.defaultHandlers?.tell(call, failure)) report(error);
  });
}

/** The `@mustFinish` calls that have settled, while the body that awaits one has yet to resume. `dispose` waits for that body, which may save again. */
export const resuming = new Map<Promise<void>, Call>();

/**
 * A body yields or guards a `@mustFinish` call. `listen` attaches a handler to the call's promise, and is put off until the call settles.
 * If the body has been cancelled by then, a failure gets no handler of ours, and so shows as an unhandled rejection unless somebody hears it.
 */
export function listensLater(run: Run, call: Call, listen: () => Promise<void>): boolean {
  if (!mustFinish(call)) return false;
  const isCleaningUp = run.isAborted;
  call.afterSettling((ok, error) => {
    if (isCleaningUp || !run.isAborted || !rejects(call, ok, error)) {
      const step: Promise<void> = listen().then(() => void resuming.delete(step));
      return resuming.set(step, call);
    }
    // In a microtask, so that the call's own `onError`, or a handler of `handleErrors`, hears first.
    void Promise.resolve().then(
      () => (tellFormerCallers(run, failureOf(call, error)) || hasOnError(call)) && call.promise.catch(noop),
    );
  });
  return true;
}

/**
 * Whether the run got this error from a read, and not from the `@mustFinish` call that has also failed with it. If a cancelled search and a
 * save both awaited one token refresh that failed, the save's failure is not the search's to report.
 */
function hasOtherSource(run: Run, failure: Failure): boolean {
  let call = lastFailed.get(run);
  while (call && call.id !== failure.mustFinishId) {
    if (hasFirstHand(call, failure)) return true;
    call = lastFailed.get(runsOf(call).pop()!);
  }
  return false;
}

/** A cancelled body has ended with an error. If that is the failure of a `@mustFinish` call which the body awaited, somebody is told. */
export function takeLateError(run: Run, error: unknown): void {
  const failure = error !== run.reason && mustFinishFailure(error, run.request.call);
  if (!failure || hasOtherSource(run, failure) || tellFormerCallers(run, failure) || failure.heardBy.size) return;
  if (actApart(() => seams.defaultHandlers?.tell(run.request.call, failure))) return;
  failure.heardBy.add(report);
  void Promise.reject(error);
}

/** With `swallowErrors` and no handler, a failure shows only in `stateOf`. A write whose page has closed has no screen for that, so it is reported. */
export function swallowFailure(call: Call, error: unknown): void {
  const hasHandler = hasOnError(call) || seams.defaultHandlers?.covers(call);
  if (wasSpared(call) && mustFinish(call) && !hasHandler && !failureOf(call, error).sharers.has(call.id)) report(error);
}
