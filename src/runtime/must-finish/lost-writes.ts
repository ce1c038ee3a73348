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

/**
 * The errors with which `@dropWhileBusy` or `canExecute` has dropped `@mustFinish` calls. By these, a dropped write is still
 * recognised after its error has passed up through other calls.
 */
const droppedWrites = new WeakSet<CancelledError>();

/** The error for a `@mustFinish` call that has ended because something which it awaited was cancelled. */
export function lossOf(label: string, cause: CancelledError): Error {
  const advice = causeOf(cause)?.isTargetWide ? UNSEEN_CALL_ADVICE : cause.reason === 'dropped' ? DROPPED_ADVICE : '';
  return new Error(`${label} must finish, but what it waited for has not: ${cause.message}${advice}`, { cause });
}

export function watchForDropping(write: Call): void {
  write.afterSettling((ok, error) => !ok && isCancellation(error) && error.reason === 'dropped' && droppedWrites.add(error));
}

/**
 * Whether the app meant this cancellation to end the run, so that no write is lost by accident. It did if it named the cancelled
 * call, as in `cancel(vm, 'save')`, or if the body threw the cancellation itself.
 */
function isChosen(run: Run, error: CancelledError): boolean {
  const cause = causeOf(error);
  // A run that is no body is another library's decorator. A cancellation that passes through one has been checked already, at the
  // body beneath it, or comes from a policy beneath it, such as `@latestOnly`, which the app has chosen. Only the cancellation of
  // a whole target still counts as an accident there.
  return !cause || !!cause.isNamed || cause.thrownBy === run.request.call.id || (!run.isBody && !cause.isTargetWide);
}

/**
 * The error to fail a `@mustFinish` body with, if it has ended because something that it awaited was cancelled: it has thrown
 * that cancellation, or has returned just after a `@trackAsync` call swallowed it. Undefined if the app chose the cancellation.
 */
export function lostWriteError(run: Run, ok: boolean, outcome: unknown): Error | undefined {
  if (!unsettledMustFinishCount) return undefined;
  const cause = ok ? cancellationBehind(run) : isCancellation(outcome) && !isChosen(run, outcome) && outcome;
  return cause && callsServedBy(run).some(mustFinish) ? lossOf(run.label, cause) : undefined;
}

// Suppose that `save` calls `this.put()` after a plain `await`. That call is not nested in the save, so closing the screen
// cancels it. If `put` has `@trackAsync`, it resolves to `undefined`, and `save` would succeed with nothing sent. The rest of
// this file catches that case.

/**
 * For unsettled `@mustFinish` calls whose body has started: the id of the app's newest call at that time. The body can have made
 * only calls with higher ids. The entries are sorted by that id, lowest first.
 */
const starts = new Map<Call, number>();
/**
 * The cancelled calls that `resolveAlone` has resolved within the last few microtasks, each with the cancellation that it
 * swallowed.
 */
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

/**
 * Whether the call may have been made by a `@mustFinish` body that is still running, and is a plain async function. The calls
 * that such a body makes after an `await` are not nested in it.
 */
function mayBeAwaitedByWrite(call: Call): boolean {
  for (const [write, start] of starts) {
    if (start >= call.id) break;
    if (!mayHaveMade(write, call)) continue;
    if (runsOf(write).some(isPlainAndActive)) return true;
    // This write has no plain body running. Forget it, so that it is not examined again for each of a thousand cancelled loads.
    // If it is retried, `noteBodyStart` puts it back.
    starts.delete(write);
  }
  return false;
}

/**
 * For a plain `@mustFinish` body that has just returned: the cancellation, if any, that was swallowed in the last few microtasks
 * by a call which that body may have made.
 */
function cancellationBehind(run: Run): CancelledError | undefined {
  for (const [call, error] of resolving)
    if (isPlainAndActive(run) && callsServedBy(run).some((write) => mayHaveMade(write, call))) return error;
  return undefined;
}

/**
 * What a cancelled `@trackAsync` call resolves with: usually `undefined`, which a `@mustFinish` body would take for a success.
 * So a call that is nested in such a body rejects instead, if a whole target was cancelled or a `@mustFinish` call was dropped.
 * If a whole target was cancelled, and such a body may have made the call after a plain `await`, the call resolves in a timer
 * of its own, which shows whether that body then ends.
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

/**
 * Resolves the cancelled call in a timer of its own, so that nothing else resumes in the same microtasks. A `@mustFinish` body
 * that ends within those microtasks is taken to have awaited this call, and fails.
 */
function resolveAlone(call: Call, error: CancelledError): Promise<void> {
  return new Promise((resolve) =>
    startTimer(0, () => {
      resolving.set(call, error);
      resolve();
      afterPromiseChains(() => resolving.delete(call));
    }),
  );
}
