import type { Job } from '../engine/job';
import { callsServedBy } from '../engine/nesting';
import { isClosing, lastOwnerOf, rootOf } from '../state/family';
import type { TargetState } from '../state/target';

// Ann logs out, and Bob logs in while her saves are still going out. Their pages are of one class, so under `scope: 'class'` her
// saves and his screen would share cached results, runs and batches. This file tells the two apart.

/** The targets that `reset` or `drain` has reset as a whole. Disposing one of them is a logout, and not just a page that closes. */
export const resetTargets = /* @__PURE__ */ new WeakSet<TargetState>();

/** Among the target and the owners that it has or had, those that `dispose` has reached, the nearest first. */
function disposedAbove(target: TargetState): TargetState[] {
  const disposed: TargetState[] = [];
  for (let state: TargetState | undefined = target; state; state = lastOwnerOf(state)) if (isClosing(state)) disposed.push(state);
  return disposed;
}

/** Whether the target, or an owner that it has or had, has been both reset and disposed. */
export function hasLoggedOut(target: TargetState): boolean {
  return disposedAbove(target).some((state) => resetTargets.has(state));
}

/**
 * Under `scope: 'class'`, jobs share work only if this is the same for them. It is `undefined` for an ordinary call. For a call
 * that has outlived a `dispose` or `reset`, it is the top of the tree that is leaving. That also goes for a page which React had
 * unmounted before its owner was disposed.
 *
 * A write counts only after both. If a page has merely closed, or a drain is waiting, the user is still the same, and a second
 * token refresh would spend the refresh token twice.
 */
export function leavingTreeOf({ request, depth }: Job, call = request.call): TargetState | undefined {
  const { isForgotten, ledger } = call.registration;
  if (!(isForgotten || ledger.owner.family) || !request.route.policyAt(depth).layer.classLane) return undefined;
  const top = disposedAbove(ledger.owner).pop();
  if (call.route.isWrite) return isForgotten || hasLoggedOut(ledger.owner) ? top : undefined;
  return top ?? (isForgotten ? rootOf(ledger.owner) : undefined);
}

/** Beneath `@coalesce`, a job's own call may have been cancelled, while the job goes on for the calls that have joined it. */
function userOf(job: Job): TargetState | undefined {
  return leavingTreeOf(job, job.call.phase === 'settled' ? callsServedBy(job)[0] : job.call);
}

/** Whether one of these jobs may replace the other, or get its outcome. */
export function isOfSameUser(job: Job, other: Job): boolean {
  return userOf(job) === userOf(other);
}
