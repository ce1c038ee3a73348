import type { Call } from '../engine/call';
import type { Job, Parent } from '../engine/job';
import { nextMoment } from '../engine/moments';
import { callsOver, callsServedBy } from '../engine/nesting';
import type { Run } from '../engine/run';
import { listen, seams } from '../engine/seams';
import { callsIn } from '../selection/select';
import { isAnyLoading, loadsAbove } from './loads';

// Which cached or shared results are good enough for a call. engine/moments.ts says what a moment is.

/**
 * The unsettled calls that `markFresh` has marked, each with a moment: the call takes no cached or shared result from before
 * then. Nested calls do not inherit the mark, except through `passOn`, so a cached token that the body asks for is still used.
 */
const freshCalls = new Map<Call, number>();

export function freshnessOf(call: Call): number {
  return freshCalls.get(call) ?? 0;
}

/**
 * Whether every call that waits for this shared run is no write, and was made by bodies that have since been cancelled, as when a
 * reload has replaced the load that started the run. A call that needs a newer result then starts at once, instead of waiting for
 * that run to end.
 */
function isAbandoned(work: Parent): boolean {
  return callsOver(work).every(({ route, callers }) => !route.isWrite && callers.length && callers.every((run) => run.isAborted));
}

/**
 * The oldest moment that a cached or shared result may have, to be good enough for this job. 0 accepts any. `Infinity` accepts
 * none, and also says not to wait for `inFlight`, the equal run that is underway, to end.
 */
function notBefore(job: Job, inFlight: (Parent & { asOf: number }) | undefined): number {
  if (!freshCalls.size && !isAnyLoading()) return 0;
  // Beneath another library's decorator, it may be unknown which call the job is for. So the strictest of the member's calls decides.
  const calls = callsServedBy(job).flatMap((call) => (call.origin === 'foreign' ? callsIn([call.registration.ledger]) : call));
  const from = [...calls.map(freshnessOf), ...loadsAbove(calls).map((load) => load.notBefore)].reduce(
    (a, b) => Math.max(a, b),
    0,
  );
  if (!inFlight || inFlight.asOf >= from) return from;
  const isUrgent = (call: Call): boolean => freshnessOf(call) > inFlight.asOf && loadsAbove([call]).some((load) => load.isUrgent);
  return isAbandoned(inFlight) || (!job.call.route.isWrite && calls.some(isUrgent)) ? Infinity : from;
}

/**
 * Hands the mark of `markFresh` from a model's load, or a `stoppable` function, on to a call that its body is starting. Those two
 * have no cache of their own to skip, so the mark would otherwise do nothing.
 */
function passOn({ request: { call: outer } }: Run, call: Call): void {
  const from = freshCalls.get(outer);
  if (!from || call.phase !== 'announcing' || outer.registration.inner || !outer.route.has('passesFreshOn')) return;
  // Even under `fresh`, a write that a loader makes, such as a token refresh, must join an equal one in flight, and not be sent
  // twice. `Infinity` would start a second run, so the write gets a new moment instead.
  markFresh(call, from === Infinity && call.route.isWrite && loadsAbove([outer]).length ? nextMoment() : from);
}

/** Makes a call skip cached and shared results from before the moment `from`, by default all of them. Call it before the call begins. */
export function markFresh(call: Call, from = Infinity): void {
  seams.notBefore = notBefore;
  listen('onNested', passOn);
  if (!freshCalls.has(call)) call.afterSettling(() => freshCalls.delete(call));
  freshCalls.set(call, Math.max(from, freshnessOf(call)));
}
