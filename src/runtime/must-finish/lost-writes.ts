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
import { mustFinish, mustFinishCalls, unsettledWrites } from './calls';

// A call that must finish ends quietly only when the app has chosen that. This file turns every other cancellation that comes out
// of its body into a failure.

const UNSEEN_CALL_ADVICE =
  '. If it makes that call after a plain await, pass the call through guard, or mark the body @stoppable. If that target was ' +
  'disposed first, dispose an owner of both instead';

export function lossOf(label: string, cause: CancelledError): Error {
  return new Error(
    `${label} must finish, but what it waited for has not: ${cause.message}${causeOf(cause)?.isTargetWide ? UNSEEN_CALL_ADVICE : ''}`,
    { cause },
  );
}

/** Whether the app has chosen that this cancellation ends the run. One that the app has thrown itself has no cause. */
function isChosen(run: Run, error: CancelledError): boolean {
  const cause = causeOf(error);
  // What comes up through another library's decorator has been judged in the body beneath, or is from the call's own policies.
  return !cause || !!cause.isNamed || cause.thrownBy === run.request.call.id || (!run.isBody && !cause.isTargetWide);
}

/** The failure of a run that has ended because something which it needed was cancelled. */
export function lostWriteError(run: Run, ok: boolean, outcome: unknown): Error | undefined {
  if (!unsettledWrites) return undefined;
  const cause = ok ? resumingAfterCancellation.get(run) : isCancellation(outcome) && !isChosen(run, outcome) && outcome;
  return cause && callsServedBy(run).some(mustFinish) ? lossOf(run.label, cause) : undefined;
}

// A call that a body makes after a plain `await` is not known to be that body's, so it is not spared. If it then swallows its
// cancellation, the body would take that for a success.

/** For each unsettled call that must finish: the id of the newest call when its body first started. */
const starts = new Map<Call, number>();
/** The runs that may be resuming right now because a call has swallowed this cancellation. */
const resumingAfterCancellation = new WeakMap<Run, CancelledError>();

export function noteBodyStart(call: Call): void {
  if (!mustFinish(call) || starts.has(call) || call.phase === 'settled') return;
  starts.set(call, lastCallId);
  call.afterSettling(() => starts.delete(call));
}

/** The plain bodies that must finish, were executing when the call was made, and are in its tree of owners. */
function mayHaveMade(call: Call): Run[] {
  const treeOfCall = ({ registration }: Call): TargetState => rootOf(registration.ledger.owner);
  const root = treeOfCall(call);
  return [...starts]
    .filter(([other, start]) => start < call.id && treeOfCall(other) === root)
    .flatMap(([other]) => runsOf(other))
    .filter((run) => isActive(run) && !isFlow(run.request.body));
}

/** What a call resolves to that swallows a cancellation. */
export function swallowCancellation(call: Call, error: CancelledError): unknown {
  if (!unsettledWrites || !causeOf(error)?.isTargetWide) return undefined;
  if (mustFinishCalls.above(call).length) {
    call.promise.catch(noop);
    return Promise.reject(error);
  }
  return call.callers.length ? undefined : resolveAlone(mayHaveMade(call), error);
}

/** Resolves in a timer of its own, where nothing else is running. So one of these runs that ends at once has ended because of it. */
function resolveAlone(runs: Run[], error: CancelledError): Promise<void> | undefined {
  if (!runs.length) return undefined;
  return new Promise((resolve) =>
    startTimer(0, () => {
      for (const run of runs) resumingAfterCancellation.set(run, error);
      resolve();
      afterPromiseChains(() => runs.forEach((run) => resumingAfterCancellation.delete(run)));
    }),
  );
}
