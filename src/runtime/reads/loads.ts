import type { Call } from '../engine/call';
import type { Job } from '../engine/job';
import { CallFinder } from '../engine/nesting';
import { currentScope, type Run } from '../engine/run';
import { listen } from '../engine/seams';
import type { Flights } from '../policies/parts/flights';
import { isCancellation } from '../support/errors';

/** One load of a resource, a list or a poll, or a loader's call that is made again after a write. */
export interface Load {
  /** None of its calls, at any depth, takes a cached or shared result from before this moment. */
  readonly notBefore: number;
  /** Whether the app has asked for it during another load. The request of that other load may hang, so this one does not wait for it. */
  readonly isUrgent?: boolean;
  /** Whether a cache's new result has caused it. If it refreshed that result as stale, the refresh would cause another load, without end. */
  readonly rereadsCache?: boolean;
  /** Whether the model has started it by itself after a failure, so that `handleErrors` need not hear of the same outage again. */
  readonly repeatsFailure?: boolean;
  /** The first failure or cancellation that one of its calls has swallowed. */
  swallowed?: { error: unknown };
  /** Hears of each of its calls that comes to a cache. Returns a moment like `notBefore`, for that cache alone. */
  onCache?(job: Job, cache: Flights): number;
}

const loads = new WeakMap<Call, Load>();
let unsettled = 0;

export const loadCalls = /* @__PURE__ */ new CallFinder((call) => loads.has(call));

/** The nearest loads that wait for this work. */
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

/** Call it before the call begins. */
export function beginLoad(call: Call, load: Load): void {
  listen('onNested', watchForSwallowing);
  loads.set(call, load);
  unsettled++;
  call.afterSettling(() => unsettled--);
}

export function loadOf(call: Call): Load | undefined {
  return loads.get(call);
}

/** The load whose own body is on the stack. */
export function currentLoad(): Load {
  return loads.get(currentScope()!.run!.request.call)!;
}

export function noteCacheUse(job: Job, cache: Flights): number {
  const above = job.call.origin === 'app' ? loadsAbove([job.call]) : [];
  return Math.max(0, ...above.map((load) => load.onCache?.(job, cache) ?? 0));
}

/** Whether the job belongs to a load that only fetches what a cache has just stored. */
export function isRereadingCache({ call }: Job): boolean {
  return loadsAbove([call]).some((load) => load.rereadsCache);
}
