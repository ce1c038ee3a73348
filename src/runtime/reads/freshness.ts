import type { Call } from '../engine/call';
import type { Job, Parent } from '../engine/job';
import { nextMoment } from '../engine/moments';
import { callsOver, callsServedBy } from '../engine/nesting';
import type { Run } from '../engine/run';
import { listen, seams } from '../engine/seams';
import { callsIn } from '../selection/select';
import { isAnyLoading, loadsAbove } from './loads';

// Which cached or shared results are good enough for a call. engine/moments.ts says what a moment is.

/** The unsettled calls that take no result from before some moment. The calls that their bodies make still may. */
const freshCalls = new Map<Call, number>();

export function freshnessOf(call: Call): number {
  return freshCalls.get(call) ?? 0;
}

/** Whether only cancelled bodies wait for shared work, such as that of the load which the job's load has replaced. */
function isAbandoned(work: Parent): boolean {
  return callsOver(work).every(({ route, callers }) => !route.isWrite && callers.length && callers.every((run) => run.isAborted));
}

function notBefore(job: Job, inFlight: (Parent & { asOf: number }) | undefined): number {
  if (!freshCalls.size && !isAnyLoading()) return 0;
  // Work beneath another library's decorator may be for any call of its member.
  const calls = callsServedBy(job).flatMap((call) => (call.origin === 'foreign' ? callsIn([call.registration.ledger]) : call));
  const from = [...calls.map(freshnessOf), ...loadsAbove(calls).map((load) => load.notBefore)].reduce(
    (a, b) => Math.max(a, b),
    0,
  );
  if (!inFlight || inFlight.asOf >= from) return from;
  const isUrgent = (call: Call): boolean => freshnessOf(call) > inFlight.asOf && loadsAbove([call]).some((load) => load.isUrgent);
  return isAbandoned(inFlight) || (!job.call.route.isWrite && calls.some(isUrgent)) ? Infinity : from;
}

function passOn({ request: { call: outer } }: Run, call: Call): void {
  const from = freshCalls.get(outer);
  if (!from || call.phase !== 'announcing' || outer.registration.inner || !outer.route.has('passesFreshOn')) return;
  // Not even an urgent load starts work that must finish, such as a token's refresh, while the same is in flight.
  markFresh(call, from === Infinity && call.route.isWrite && loadsAbove([outer]).length ? nextMoment() : from);
}

/** Has a call take no result from before this moment, by default none at all. Call it before the call begins. */
export function markFresh(call: Call, from = Infinity): void {
  seams.notBefore = notBefore;
  listen('onNested', passOn);
  if (!freshCalls.has(call)) call.afterSettling(() => freshCalls.delete(call));
  freshCalls.set(call, Math.max(from, freshnessOf(call)));
}
