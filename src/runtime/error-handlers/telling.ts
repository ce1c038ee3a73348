import type { Call } from '../engine/call';
import type { Failure } from '../engine/failures';
import { targetForHooks } from '../engine/hooks';
import type { Job } from '../engine/job';
import { callsServedBy, isActive, runsOf, workOf } from '../engine/nesting';
import type { Run } from '../engine/run';
import type { DefaultHandlers } from '../engine/seams';
import { wasSpared } from '../must-finish/sparing';
import { actApart, afterAct } from '../reactive/act';
import { publish } from '../reactive/cells';
import { loadOf, loadsThatMayAwait } from '../reads/loads';
import { readOf } from '../reads/read';
import { isCancellation, safely } from '../support/errors';
import { handlerFor, type ErrorHandler } from './handlers';

// When a handler of `handleErrors` hears of a failure: once, and only if no body that awaits the failed call deals with it.

/** For a failure that was left to a waiting body: the failed call's handler, in case that body's target has none. */
const fallbacks = new WeakMap<Failure, ErrorHandler>();

/** The failures that a write has had, also when other calls pass them up. */
const failedWrites = new WeakSet<Failure>();

/** For the promise of a call whose failure was left to a body: what tells the handler after all. */
const leftToBodies = new WeakMap<object, () => void>();

/** The body has started the call and ignored it, as in `void this.save()`. Only a browser's event can tell that from awaiting it. */
function onUnhandledRejection(event: PromiseRejectionEvent): void {
  const tell = leftToBodies.get(event.promise);
  if (!tell) return;
  event.preventDefault();
  actApart(tell);
}

/** The bodies that get the call's rejection. `callers` are the runs that the call is nested in. */
function waitingBodies(call: Call, callers: Run[], isWrite: boolean): Run[] {
  if (call.route.swallowsErrors) return [];
  // Of a model's promises only that of `ensure` rejects, so a body that awaits `reload()` or `refresh()` learns of no failure.
  const read = readOf(call);
  // A body that awaits `ensure` gets the newest load's outcome, and never the late error of a load that was replaced.
  if (read) return (read.waits.newest ?? call) === call ? read.waits.ensuringRuns.filter(isActive) : [];
  // A read that fails for a cancelled body is of no interest any more, but a write is.
  return callers.filter((run) => isActive(run) || (run.isAborted && !isWrite));
}

/**
 * Calls `tell` if the body is cancelled while it may still be holding the error, as in a `finally` block, or if its call is cancelled
 * while it waits to retry. Whether the body had caught the error cannot be known, and a write must not be lost in silence.
 */
function tellIfCancelled(run: Run, error: unknown, tell: () => void): void {
  run.onAbort((reason) => isCancellation(reason) && tell());
  for (const call of callsServedBy(run)) {
    const waitsToRetry = (): boolean =>
      !runsOf(call).some(isActive) && workOf(call).some((job) => (job as Job).lastError === error);
    call.afterSettling((ok, outcome) => !ok && isCancellation(outcome) && waitsToRetry() && tell());
  }
}

/** Calls `tell` when these loads have ended, unless one has failed with this error, and so was waiting for the call. */
function tellUnlessLoadFails(loads: Call[], error: unknown, tell: () => void): void {
  let left = loads.length;
  for (const load of loads) load.afterSettling((ok, outcome) => (ok || outcome !== error) && !--left && tell());
}

function tellNearest(call: Call, failure: Failure, callers: Run[] = []): boolean {
  const handler = handlerFor(call) ?? fallbacks.get(failure);
  if (call.route.isWrite) failedWrites.add(failure);
  if (failure.isHandled || !handler) return !!failure.isHandled;
  if (failure.heardBy.size) return true;

  function tell(): void {
    if (failure.heardBy.size) return;
    const { ledger } = call.registration;
    failure.isHandled = true;
    failure.heardBy.add(handler!);
    publish();
    safely(handler, failure.error, targetForHooks(call, ledger), ledger.member.name as string);
  }

  const isWrite = failedWrites.has(failure);
  const bodies = waitingBodies(call, callers, isWrite);
  if (bodies.length) {
    fallbacks.set(failure, handler);
    leftToBodies.set(call.promise, tell);
    globalThis.addEventListener?.('unhandledrejection', onUnhandledRejection);
    if (isWrite) for (const run of bodies) tellIfCancelled(run, failure.error, tell);
    return false;
  }
  if (loadOf(call)?.lastFailure) return true;

  // A loader may have made the call after a plain `await`. During an outage, each load would then raise a toast.
  const loads = isWrite || loadOf(call) ? [] : loadsThatMayAwait(call);
  if (loads.length) tellUnlessLoadFails(loads, failure.error, tell);
  // A closed page's write may share the failure with a call of an open page. Wait, so that the open page's handler hears first.
  else if (failure.sharers.size && wasSpared(call)) afterAct.push(() => actApart(tell));
  else tell();
  return true;
}

export const defaultHandlers: DefaultHandlers = { covers: (call) => !!handlerFor(call), tell: tellNearest };
