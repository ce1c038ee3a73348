import type { Call } from '../engine/call';
import { failureOf, hasFirstHand, mustFinishFailure, noteMustFinishFailure, type Failure } from '../engine/failures';
import { runHooks } from '../engine/hooks';
import { CallFinder, isActive, runsOf } from '../engine/nesting';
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

/**
 * For each run in which a `@mustFinish` call is nested: the calls with an `onError` that wait for the run, at any depth. They are
 * recorded beforehand, because they can no longer be found once they have been cancelled.
 */
const formerCallers = new WeakMap<Run, Call[]>();

function hasOnError({ route }: Call): boolean {
  return route.members.some(({ hooks }) => hooks.some(({ onError }) => onError));
}

const callsWithOnError = /* @__PURE__ */ new CallFinder(hasOnError);

function rejects({ route }: Call, ok: boolean, outcome: unknown): boolean {
  return !ok && !isCancellation(outcome) && !route.swallowsErrors;
}

/**
 * Tells the `onError` of each cancelled call that the failure would have passed through, unless a handler of `handleErrors` has
 * heard already. Returns whether either kind of handler has heard.
 */
function tellFormerCallers(run: Run, failure: Failure): boolean {
  if (failure.isHandled) return true;
  const calls = formerCallers.get(run) ?? [run.request.call].filter(hasOnError);
  actApart(() => calls.forEach((call) => runHooks(call, undefined, failure)));
  return calls.length > 0;
}

/**
 * For each run: the last of its nested calls to fail, other than by a cancellation. `hasOtherSource` follows these down to where
 * an error began.
 */
const lastFailed = new WeakMap<Run, Call>();

export function noteCaller(run: Run, call: Call): void {
  call.afterSettling((ok, error) => ok || isCancellation(error) || lastFailed.set(run, call));
  if (mustFinish(call) && isActive(run)) entryOf(formerCallers, run, () => callsWithOnError.all([run]));
}

export function watchForFailure(call: Call): void {
  call.afterSettling((ok, error) => rejects(call, ok, error) && noteMustFinishFailure(call, error));
}

/**
 * The members, each on one target, for which `tellIfRefused` has reported a call. A call that is not refused clears the entry.
 */
const refusing = new WeakSet<Ledger>();

/**
 * If this `@mustFinish` call is refused because its target has been closed, as by `dispose`, tells its `onError`, or else
 * `handleErrors`, or else the console. It does so only for the first of a member's refused calls in a row, or an `onError` that
 * saves again would loop.
 */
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

/**
 * Each `@mustFinish` call that has settled, but whose outcome has not yet reached the body that yielded or guarded it. The key is
 * a promise that resolves once it has. Teardown waits for those promises, because the body may go on to save again.
 */
export const resuming = new Map<Promise<void>, Call>();

/**
 * A body yields or guards `call`, and `listen` would attach the body's handler to the call's promise. For a `@mustFinish` call,
 * this puts `listen` off until the call settles, and returns true. If the body is cancelled meanwhile and the call then fails,
 * `listen` is skipped, so that the failure shows as an unhandled rejection unless an `onError` or `handleErrors` hears it.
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
 * Whether the run got this error through some other nested call than the `@mustFinish` call that has also failed with it. If a
 * cancelled search and a save both awaited one token refresh that failed, the save's failure is not the search's to report.
 */
function hasOtherSource(run: Run, failure: Failure): boolean {
  let call = lastFailed.get(run);
  while (call && call.id !== failure.mustFinishId) {
    if (hasFirstHand(call, failure)) return true;
    call = lastFailed.get(runsOf(call).pop()!);
  }
  return false;
}

/**
 * A cancelled body has ended with an error. If that is the failure of a `@mustFinish` call which the body awaited, tells the
 * `onError` of the cancelled calls. If nobody has heard even then, it goes to `handleErrors`, or else becomes an unhandled
 * rejection. Any other error is ignored.
 */
export function takeLateError(run: Run, error: unknown): void {
  const failure = error !== run.reason && mustFinishFailure(error, run.request.call);
  if (!failure || hasOtherSource(run, failure) || tellFormerCallers(run, failure) || failure.heardBy.size) return;
  if (actApart(() => seams.defaultHandlers?.tell(run.request.call, failure))) return;
  failure.heardBy.add(report);
  void Promise.reject(error);
}

/**
 * With `swallowErrors` and no handler, a failure shows only in `stateOf`. A spared `@mustFinish` call may have no screen left to
 * show that, so its failure is reported to the console, unless the call only shared another call's run.
 */
export function swallowFailure(call: Call, error: unknown): void {
  const hasHandler = hasOnError(call) || seams.defaultHandlers?.covers(call);
  if (wasSpared(call) && mustFinish(call) && !hasHandler && !failureOf(call, error).sharers.has(call.id)) report(error);
}
