import { Call, type Callee } from '../../engine/call';
import { amend, type Job } from '../../engine/job';
import { emit } from '../../state/emit';
import type { Entry } from '../../state/ledger';
import { act } from '../../reactive/act';
import { isCancelled } from '../../support/errors';

function calleeOf(call: Call, { ledger, inner }: Entry): Callee {
  return { route: call.route, body: call.body, isFlow: false, ledger, inner: inner && calleeOf(call, inner) };
}

/** Does a job's work again from its own policy down, as a fresh and quiet call. Listeners hear of a failure as a late one. */
export function refreshQuietly(job: Job): void {
  const { call, request, depth } = job;
  const quiet = new Call(calleeOf(call, call.entry), call.self, call.args, true, true);
  quiet.promise.catch((error) => isCancelled(error) || act(() => emit?.(call, 'error', error, true)));
  // A slot above is held for this body as for any other.
  job.keep();
  quiet.afterEnd(() => job.release());
  quiet.begin(amend(request, { call: quiet, isFresh: true }), depth);
}
