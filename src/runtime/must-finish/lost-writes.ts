import type { Call } from '../engine/call';
import { isFlow } from '../engine/generator';
import { lastCallId } from '../engine/ids';
import { callsServedBy, isActive, runsOf } from '../engine/nesting';
import type { Run } from '../engine/run';
import { rootOf } from '../state/family';
import type { TargetState } from '../state/target';
import { causeOf } from '../support/causes';
import { startTimer } from '../support/clock';
import { isCancellation, type CancelledError } from '../support/errors';
import { afterPromiseChains } from '../support/microtasks';
import { noop } from '../support/values';
import { mustFinish, mustFinishCalls, unsettledMustFinishCount } from './calls';

// A `@mustFinish` call ends as cancelled only if the app has chosen that, as with `cancel(vm, 'save')`. If its body ends because something
// that it awaited was cancelled for another reason, the write is lost, and this file turns that into a failure.

const UNSEEN_CALL_ADVICE =
  '. If it makes that call after a plain await, pass the call through guard, or mark the body @stoppable. If that target was ' +
  'disposed first, dispose an owner of both instead';

const DROPPED_ADVICE =
  '. If the busy call is its own caller, as when "Save and close" awaits Save, move the work to a method with no decorators, and call that from both';

/** The cancellations of the `@mustFinish` calls that `@dropWhileBusy` or `canExecute` has dropped. */
const droppedWrites = new WeakSet<CancelledError>();

/** The error for a `@mustFinish` call that has ended because something which it awaited was cancelled. */
export function lossOf(label: string, cause: CancelledError): Error {
  const advice = causeOf(cause)?.isTargetWide ? UNSEEN_CALL_ADVICE : cause.reason === 'dropped' ? DROPPED_ADVICE : '';
  return new Error(`${label} must finish, but what it waited for has not: ${cause.message}${advice}`, { cause });
}

export function watchForDropping(write: Call): void {
  write.afterSettling((ok, error) => !ok && isCancellation(error) && error.reason === 'dropped' && droppedWrites.add(error));
}

/** Whether the app has chosen this cancellation: it has named the call, or the body has thrown a `CancelledError` itself, which has no recorded cause. */
function isChosen(run: Run, error: CancelledError): boolean {
  const cause = causeOf(error);
  // A run that is no body is another library's decorator. A cancellation that passes through one has been checked already, at the body
  // beneath it, or comes from a policy beneath it, such as `@latestOnly`, which the app has chosen.
  return !cause || !!cause.isNamed || cause.thrownBy === run.request.call.id || (!run.isBody && !cause.isTargetWide);
}

/** If a `@mustFinish` body has ended because something that it awaited was cancelled: the error to fail it with. */
export function lostWriteError(run: Run, ok: boolean, outcome: unknown): Error | undefined {
  if (!unsettledMustFinishCount) return undefined;
  const cause = ok ? cancellationBehind(run) : isCancellation(outcome) && !isChosen(run, outcome) && outcome;
  return cause && callsServedBy(run).some(mustFinish) ? lossOf(run.label, cause) : undefined;
}

// Suppose that `save` calls `this.put()` after a plain `await`. That call is not known to be the save's, so closing the page cancels it.
// If `put` has `@trackAsync`, it resolves to `undefined`, and `save` would succeed with nothing sent. The rest of this file catches that case.

/** For each unsettled `@mustFinish` call: the id of the newest call when its body started, lowest first. That body can have made only calls with higher ids. */
const starts = new Map<Call, number>();
/** The calls that have swallowed a cancellation within the last few microtasks, each with that cancellation. */
const resolving = new Map<Call, CancelledError>();

export function noteBodyStart(call: Call): void {
  if (!mustFinish(call) || call.phase === 'settled') return;
  if (!starts.delete(call)) call.afterSettling(() => starts.delete(call));
  starts.set(call, lastCallId);
}

function isPlainAndActive(run: Run): boolean {
  return isActive(run) && !isFlow(run.request.body);
}

/** Whether the body of `write` had started when `call` was made, and the two are in one tree of owners. */
function mayHaveMade(write: Call, call: Call): boolean {
  const treeOfCall = ({ registration }: Call): TargetState => rootOf(registration.ledger.owner);
  return (starts.get(write) ?? Infinity) < call.id && treeOfCall(write) === treeOfCall(call);
}

/** Whether a plain `@mustFinish` body that is still running may have made the call. */
function mayBeAwaitedByWrite(call: Call): boolean {
  for (const [write, start] of starts) {
    if (start >= call.id) break;
    if (!mayHaveMade(write, call)) continue;
    if (runsOf(write).some(isPlainAndActive)) return true;
    // So that the next of a thousand cancelled loads does not look at it again. A new attempt puts it back.
    starts.delete(write);
  }
  return false;
}

/** The swallowed cancellation that may be the reason why this run has just ended. */
function cancellationBehind(run: Run): CancelledError | undefined {
  for (const [call, error] of resolving)
    if (isPlainAndActive(run) && callsServedBy(run).some((write) => mayHaveMade(write, call))) return error;
  return undefined;
}

/**
 * What a cancelled `@trackAsync` call resolves with, which is usually `undefined`. A `@mustFinish` body that awaits the call would take
 * that for a success. So the call rejects after all if its whole target was cancelled, or if a write was dropped.
 */
export function swallowCancellation(call: Call, error: CancelledError): unknown {
  const isDroppedWrite = (mustFinish(call) && error.reason === 'dropped') || droppedWrites.has(error);
  if (!unsettledMustFinishCount || !(isDroppedWrite || causeOf(error)?.isTargetWide)) return undefined;
  if (mustFinishCalls.above(call).length) {
    call.promise.catch(noop);
    return Promise.reject(error);
  }
  return !isDroppedWrite && !call.callers.length && mayBeAwaitedByWrite(call) ? resolveAlone(call, error) : undefined;
}

/** Resolves the cancelled call in a timer of its own, when nothing else is running. A body that then ends at once was awaiting that call. */
function resolveAlone(call: Call, error: CancelledError): Promise<void> {
  return new Promise((resolve) =>
    startTimer(0, () => {
      resolving.set(call, error);
      resolve();
      afterPromiseChains(() => resolving.delete(call));
    }),
  );
}
