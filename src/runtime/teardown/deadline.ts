import type { Call } from '../engine/call';
import { failureOf, shareFailure } from '../engine/failures';
import { callsNestedIn, runsOf, workOf } from '../engine/nesting';
import { mustFinish, nearestMustFinish } from '../must-finish/calls';
import { readOf } from '../reads/read';
import { cancellation, targetWide } from '../support/causes';
import { TimeoutError } from '../support/errors';
import { entryOf } from '../support/values';
import { isProtected } from './asking-code';

/** Makes the error of an unfinished write, given its member's name. */
export type ErrorMaker = (label: string) => Error;

export function timedOut(name: string, ms: number): ErrorMaker {
  return (label) => new TimeoutError(`${label}: not finished ${ms} ms after ${name}`);
}

export function queuedBehind(name: string): ErrorMaker {
  return (label) => new Error(`${label} must finish, but was held up by a call that waited for ${name}()`);
}

/** Fails calls with one error, and ends what their bodies have started, wherever that is: a retry there would be theirs too. */
function failTogether(calls: Call[], error: Error, text: string): void {
  const newest = calls[calls.length - 1];
  const all = new Set(calls);
  const own = new Set(calls);
  const failure = failureOf(newest, error);
  for (const call of all) {
    const nested = runsOf(call).flatMap((run) => callsNestedIn(run).map((inner) => ({ run, inner })));
    if (call !== newest) shareFailure(call, failure);
    if (own.has(call) || mustFinish(call)) call.settle(false, error);
    else call.abandon(cancellation(call.label, targetWide(text)));
    // A model's load is the model's own, and others may be looking at it.
    for (const { run, inner } of nested) if (run.isAborted && !readOf(inner) && !isProtected(inner)) all.add(inner);
  }
}

/**
 * A `dispose` or `drain` waits no longer. Fails the `@mustFinish` calls among these, oldest first, and then the calls
 * that they wait for.
 * Calls that share a run get one error. `text` is the reason given to the calls that are only cancelled.
 */
export function failWrites(calls: Call[], errorFor: ErrorMaker, text: string): void {
  const byWork = new Map<object, Call[]>();
  // The writes go first. A load that several writes wait for is then cancelled, and gets no timeout error of its own.
  calls.sort((a, b) => +mustFinish(b) - +mustFinish(a) || a.id - b.id);
  for (const call of calls) entryOf(byWork, workOf(call).pop()!, () => []).push(call);
  for (const sharers of byWork.values()) {
    const left = sharers.filter(nearestMustFinish);
    if (left.length) failTogether(left, errorFor(left[0].label), text);
  }
}
