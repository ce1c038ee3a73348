import type { Call } from '../engine/call';
import { failureOf, shareFailure } from '../engine/failures';
import { callsNestedIn, runsOf, workOf } from '../engine/nesting';
import { mustFinish, nearestMustFinish } from '../must-finish/calls';
import { readOf } from '../reads/read';
import { cancellation, targetWide } from '../support/causes';
import { TimeoutError } from '../support/errors';
import { entryOf } from '../support/values';

/** Fails calls with one error, and ends what their bodies have started, wherever that is: a retry there would be theirs too. */
function failTogether(calls: Call[], error: TimeoutError, text: string): void {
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
    for (const { run, inner } of nested) if (run.isAborted && !readOf(inner)) all.add(inner);
  }
}

/** The time of a `dispose` or `drain` is up. Fails the spared calls among these, outermost first, with one error for each piece of work. */
export function expire(calls: Call[], ms: number, name: string, text: string): void {
  const byWork = new Map<object, Call[]>();
  for (const call of calls.sort((a, b) => a.id - b.id)) entryOf(byWork, workOf(call).pop()!, () => []).push(call);
  for (const sharers of byWork.values()) {
    const left = sharers.filter(nearestMustFinish);
    if (left.length) failTogether(left, new TimeoutError(`${left[0].label}: not finished ${ms} ms after ${name}`), text);
  }
}
