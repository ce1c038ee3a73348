import { Call, calleeOf } from '../../engine/call';
import { amend, type Job } from '../../engine/job';
import { actApart } from '../../reactive/act';
import { markFresh } from '../../reads/freshness';
import { emit } from '../../state/emit';
import { isCancellation, TimeoutError } from '../../support/errors';
import { after } from './timer';

/** The shortest time that a policy above the job gives it. */
function deadlineOf({ request: { route }, depth }: Job): number {
  return Math.min(...Array.from({ length: depth }, (_, above) => route.policyAt(above).layer.deadline ?? Infinity));
}

/** Does a job's work again from its own policy down, as a call that skips the cache. Listeners hear of a failure as a late one. */
export function startRefresh(job: Job): void {
  const { call, request, depth } = job;
  const refresh = new Call(calleeOf(call), call.self, call.args, 'refresh');
  markFresh(refresh);
  const ms = deadlineOf(job);
  refresh.promise.catch((error) => isCancellation(error) || actApart(() => emit?.(call, 'error', error, {})));
  refresh.afterSettling(
    after(ms, () => refresh.settle(false, new TimeoutError(`${call.label}: a refresh timed out after ${ms} ms`))),
  );
  // A slot above is held for this body as for any other.
  job.retain();
  refresh.afterEnd(() => job.release());
  refresh.begin(amend(request, { call: refresh }), depth);
}
