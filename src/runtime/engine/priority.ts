import { byNewerCall } from '../support/causes';
import type { Call } from './call';
import type { Job } from './job';
import { callsOver } from './nesting';

// Which of two jobs gives way, for every policy that chooses between calls. A cache's refresh ranks beneath any call of the app:
// nobody waits for a refresh, and it does not make its member busy.

function placeOf(call: Call): number {
  return call.origin === 'refresh' ? 0 : call.id;
}

/**
 * A job's place in call order: that of the newest call which waits for the job. Under `@cache @debounce`, the third of the calls
 * "cat", "cats", "cat" joins the first, and so makes the first job the newest that the debounce has.
 */
export function orderOf({ call, parent }: Job): number {
  return parent === call
    ? placeOf(call)
    : callsOver(parent).reduce((newest, each) => Math.max(newest, placeOf(each)), placeOf(call));
}

/** Cancels one of the `running` jobs, if one is only background work and `job` is not. */
export function makeRoomFor(job: Job, running: Job[]): void {
  if (orderOf(job)) running.find((other) => !orderOf(other))?.cancel(byNewerCall());
}
