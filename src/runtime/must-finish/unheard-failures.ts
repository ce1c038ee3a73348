import type { Call } from '../engine/call';
import { failureOf, hasFirstHand, mustFinishFailure, noteMustFinishFailure, type Failure } from '../engine/failures';
import { runHooks } from '../engine/hooks';
import { callsAbove, isActive, runsOf } from '../engine/nesting';
import type { Run } from '../engine/run';
import { actApart } from '../reactive/act';
import type { Ledger } from '../state/ledger';
import { isCancellation, report } from '../support/errors';
import { entryOf, noop } from '../support/values';
import { mustFinish } from './calls';
import { wasSpared } from './sparing';

// A call that must finish outlives its callers, so its failure may find nobody waiting. This file finds somebody to tell.

/** For a run that has made such a call: the calls which the failure would have passed through, had none been cancelled. */
const formerCallers = new WeakMap<Run, Call[]>();

function hasOnError({ route }: Call): boolean {
  return route.members.some(({ hooks }) => hooks.some(({ onError }) => onError));
}

function rejects({ route }: Call, ok: boolean, outcome: unknown): boolean {
  return !ok && !isCancellation(outcome) && !route.swallowsErrors;
}

/** Returns whether any has an `onError`. */
function tellFormerCallers(run: Run, failure: Failure): boolean {
  const calls = (formerCallers.get(run) ?? [run.request.call]).filter(hasOnError);
  actApart(() => calls.forEach((call) => runHooks(call, undefined, failure)));
  return calls.length > 0;
}

/** For each run: the nested call that has failed last. */
const lastFailed = new WeakMap<Run, Call>();

export function noteCaller(run: Run, call: Call): void {
  call.afterSettling((ok, error) => ok || isCancellation(error) || lastFailed.set(run, call));
  if (mustFinish(call) && isActive(run)) entryOf(formerCallers, run, () => callsAbove(run));
}

export function watchForFailure(call: Call): void {
  call.afterSettling((ok, error) => rejects(call, ok, error) && noteMustFinishFailure(call, error));
}

const refusing = new WeakSet<Ledger>();

/** A closed target cancels the call. That is told once for each member, so that a hook which tries again does not loop. */
export function tellIfRefused(call: Call): void {
  const ledger = call.registration.all.find((registration) => registration.isShutOut)?.ledger;
  if (!ledger) return void refusing.delete(call.registration.ledger);
  if (refusing.has(ledger)) return;
  refusing.add(ledger);
  const error = new Error(`${call.label} must finish, but was called after ${ledger.owner.closedBy}`);
  call.afterSettling(() => (hasOnError(call) ? runHooks(call, undefined, failureOf(call, error)) : report(error)));
}

/** The settled calls that must finish, and whose callers have yet to take their next step, which may make another. */
export const resuming = new Map<Promise<void>, Call>();

/** A run listens only if it still waits at the end, since a handler of ours would hide that the rejection has no other. */
export function listensLater(run: Run, call: Call, listen: () => Promise<void>): boolean {
  if (!mustFinish(call)) return false;
  const isCleaningUp = run.isAborted;
  call.afterSettling((ok, error) => {
    if (isCleaningUp || !run.isAborted || !rejects(call, ok, error)) {
      const step: Promise<void> = listen().then(() => void resuming.delete(step));
      return resuming.set(step, call);
    }
    // After the call's own hooks.
    void Promise.resolve().then(
      () => (tellFormerCallers(run, failureOf(call, error)) || hasOnError(call)) && call.promise.catch(noop),
    );
  });
  return true;
}

/** Whether the failure has come up to the run by another way than through the call that must finish, which only waited for the same. */
function hasOtherSource(run: Run, failure: Failure): boolean {
  let call = lastFailed.get(run);
  while (call && call.id !== failure.mustFinishId) {
    if (hasFirstHand(call, failure)) return true;
    call = lastFailed.get(runsOf(call).pop()!);
  }
  return false;
}

/** The error has come out of a body, or a helper of it, that awaited the call itself. */
export function takeLateError(run: Run, error: unknown): void {
  const failure = error !== run.reason && mustFinishFailure(error, run.request.call);
  if (!failure || hasOtherSource(run, failure) || tellFormerCallers(run, failure) || failure.heardBy.size) return;
  failure.heardBy.add(report);
  void Promise.reject(error);
}

/** `swallowErrors` leaves a failure to `stateOf`, but a call that has outlived its page has no screen to show it. */
export function swallowFailure(call: Call, error: unknown): void {
  if (wasSpared(call) && mustFinish(call) && !hasOnError(call) && !failureOf(call, error).sharers.has(call.id)) report(error);
}
