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
  /**
   * The calls that are nested in the load, at any depth, take no cached or shared result from before this moment. The exception
   * is a write, which still joins an equal one in flight.
   */
  readonly notBefore: number;
  /**
   * Whether the app has asked for this load, as by `reload()`, while another was in flight. The older request may hang, so the
   * loader's calls under `@coalesce` or `@cache` start a new run at once, instead of waiting for the old one to end. A write
   * still joins the old one.
   */
  readonly isUrgent?: boolean;
  /**
   * Whether the load was started because the cache entry behind the model's value has changed. A cache hit then starts no
   * refresh: under `staleAfter: 0`, each refresh would change the entry and cause another load.
   */
  readonly rereadsCache?: boolean;
  /**
   * The failure of the model's previous load, if the app has asked for no load since. If this load fails too, `handleErrors` is
   * not told, so that an outage is reported once.
   */
  readonly lastFailure?: Failure;
  /**
   * The first failure or cancellation that a `@trackAsync` call nested in the load has swallowed, by resolving to `undefined`.
   */
  swallowed?: { error: unknown };
  /**
   * Called whenever a call nested in the load reaches a `@cache`. Returns a moment: that cache must give no result from before
   * then.
   */
  onCache?(job: Job, cache: Flights): number;
}

const loads = new WeakMap<Call, Load>();
let unsettled = 0;
/** The unsettled loads that have a `lastFailure`, by the member in which that failure began. */
const loadsByFailedMember = new WeakMap<Member, Set<Call>>();

export const loadCalls = /* @__PURE__ */ new CallFinder((call) => loads.has(call));

/**
 * The loads that these calls or runs are part of, or are nested in. If one model's loader awaits another model, only the inner
 * load counts.
 */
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

/**
 * The unsettled loads whose `lastFailure` began in this call's member. One of their loaders may have made this call after a plain
 * `await`, where it is not known to be nested.
 */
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

/**
 * A job has reached a `@cache`. Tells the loads in which its call is nested, and returns the oldest moment that they all accept
 * for a result of that cache, or 0 if any result will do.
 */
export function noteCacheUse(job: Job, cache: Flights): number {
  const above = job.call.origin === 'app' ? loadsAbove([job.call]) : [];
  return Math.max(0, ...above.map((load) => load.onCache?.(job, cache) ?? 0));
}

/** Whether the job's call is nested in a load with `rereadsCache`, so that a cache hit must start no refresh. */
export function isRereadingCache({ call }: Job): boolean {
  return loadsAbove([call]).some((load) => load.rereadsCache);
}
