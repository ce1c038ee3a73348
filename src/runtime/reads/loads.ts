import type { Call } from '../engine/call';
import type { Failure } from '../engine/failures';
import type { Job } from '../engine/job';
import { CallFinder } from '../engine/nesting';
import { currentScope, type Run } from '../engine/run';
import { listen } from '../engine/seams';
import type { Flights } from '../policies/parts/flights';
import type { Member } from '../state/member';
import { isCancellation } from '../support/errors';
import { entryOf } from '../support/values';

/** One load of a resource, a list or a poll, or a call that `change.affects(target, member)` repeats after a write. */
export interface Load {
  /** No call that the loader makes, at any depth, takes a cached or shared result from before this moment. */
  readonly notBefore: number;
  /** Whether the app has asked for this load during another. The older request may hang, so a call under `@coalesce` or `@cache` does not wait for it. */
  readonly isUrgent?: boolean;
  /** Whether the load only fetches what a cache has just stored. Under `staleAfter: 0` that hit must start no refresh, or each refresh would cause another load. */
  readonly rereadsCache?: boolean;
  /** The model's last failure, if the model has started this load by itself since. `handleErrors` need not hear of the same outage again. */
  readonly lastFailure?: Failure;
  /** The first failure or cancellation that a `@trackAsync` member has hidden from the loader, by resolving to `undefined`. */
  swallowed?: { error: unknown };
  /** Is told whenever a call that the loader has made reaches a `@cache`. Returns a moment like `notBefore`, for that cache alone. */
  onCache?(job: Job, cache: Flights): number;
}

const loads = new WeakMap<Call, Load>();
let unsettled = 0;
/** The unsettled loads that have a `lastFailure`, by the member in which that failure began. */
const loadsByFailedMember = new WeakMap<Member, Set<Call>>();

export const loadCalls = /* @__PURE__ */ new CallFinder((call) => loads.has(call));

/** The loads that wait for these calls or runs. If one model's loader awaits another model, only the inner load counts. */
export function loadsAbove(works: (Call | Run)[]): Load[] {
  return unsettled ? works.flatMap((work) => loadCalls.nearest(work)).map((call) => loads.get(call)!) : [];
}

export function isAnyLoading(): boolean {
  return unsettled > 0;
}

function watchForSwallowing(run: Run, call: Call): void {
  const { swallowsCancellation, swallowsErrors } = call.route;
  for (const load of swallowsCancellation || swallowsErrors ? loadsAbove([run]) : []) {
    call.afterSettling((ok, error) => {
      if (!ok && (isCancellation(error) ? swallowsCancellation : swallowsErrors)) load.swallowed ??= { error };
    });
  }
}

/** Marks a call as a load. Call it before the call begins. */
export function beginLoad(call: Call, load: Load): void {
  listen('onNested', watchForSwallowing);
  loads.set(call, load);
  unsettled++;
  if (load.lastFailure) {
    const afterFailure = entryOf(loadsByFailedMember, load.lastFailure.member, () => new Set()).add(call);
    call.afterSettling(() => afterFailure.delete(call));
  }
  call.afterSettling(() => unsettled--);
}

/** The repeats in flight that may be waiting for this call's outcome: their model's last failure began in the call's member. */
export function loadsThatMayAwait({ registration }: Call): Call[] {
  return [...(loadsByFailedMember.get(registration.ledger.member) ?? [])];
}

export function loadOf(call: Call): Load | undefined {
  return loads.get(call);
}

/** The load whose body is running now. Call it only from that body. */
export function currentLoad(): Load {
  return loads.get(currentScope()!.run!.request.call)!;
}

/** A job has reached a `@cache`. Tells the loads that wait for the job, and returns the moment from before which they want no result of that cache. */
export function noteCacheUse(job: Job, cache: Flights): number {
  const above = job.call.origin === 'app' ? loadsAbove([job.call]) : [];
  return Math.max(0, ...above.map((load) => load.onCache?.(job, cache) ?? 0));
}

/** Whether the job belongs to a load that only fetches what a cache has just stored. */
export function isRereadingCache({ call }: Job): boolean {
  return loadsAbove([call]).some((load) => load.rereadsCache);
}
