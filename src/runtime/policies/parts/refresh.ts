import { Call, calleeOf } from '../../engine/call';
import { amend, type Job } from '../../engine/job';
import { actApart } from '../../reactive/act';
import { markFresh } from '../../reads/freshness';
import { emit } from '../../state/emit';
import { isCancellation, TimeoutError } from '../../support/errors';

/** Holds a refresh to the time limits of the policies above the job. */
function startDeadlines(refresh: Call, { request: { route }, depth }: Job): void {
  const fail = (problem: string): void => refresh.settle(false, new TimeoutError(`${refresh.label}: a refresh ${problem}`));
  for (let above = 0; above < depth; above++) {
    const stop = route.policyAt(above).layer.startDeadline?.(refresh, fail);
    if (stop) refresh.afterSettling(stop);
  }
}

/** Does a job's work again from its own policy down, as a call that skips the cache. Listeners hear of a failure as a late one. */
export function startRefresh(job: Job): void {
  const { call, request, depth } = job;
  const refresh = new Call(calleeOf(call), call.self, call.args, 'refresh');
  markFresh(refresh);
  refresh.promise.catch((error) => isCancellation(error) || actApart(() => emit?.(call, 'error', error, {})));
  startDeadlines(refresh, job);
  // A slot above is held for this body as for any other.
  job.retain();
  refresh.afterEnd(() => job.release());
  refresh.begin(amend(request, { call: refresh }), depth);
}
