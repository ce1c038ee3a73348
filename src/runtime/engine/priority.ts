import { byNewerCall } from '../support/causes';
import type { Job } from './job';

// Which of two jobs gives way, for every policy that chooses between calls. A cache's refresh ranks beneath any call of the app:
// nobody waits for a refresh, and it does not make its member busy.

/** A job's place in call order. */
export function orderOf({ call }: Job): number {
  return call.origin === 'refresh' ? 0 : call.id;
}

/** Cancels one of the `running` jobs, if one is only background work and `job` is not. */
export function makeRoomFor(job: Job, running: Job[]): void {
  if (orderOf(job)) running.find((other) => !orderOf(other))?.cancel(byNewerCall());
}
