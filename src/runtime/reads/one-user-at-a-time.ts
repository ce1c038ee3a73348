import type { Call } from '../engine/call';
import type { Job, Lane } from '../engine/job';
import { callsAboveAny, callsServedBy } from '../engine/nesting';
import type { Key } from '../support/keys';
import { List, type Linked } from '../support/list';
import { isOfSameUser, leavingTreeOf } from './leaving';

interface Entry extends Linked<Entry> {
  readonly job: Job;
  isListed: boolean;
}

/**
 * Stands in front of the class-wide lane of a policy that lets one call replace another, such as `@queueLatest`. Ann has logged
 * out, and her save is still waiting in that lane. Bob's save must not replace it, so his enters only when hers has ended.
 */
export class OneUserAtATime implements Lane {
  /** The jobs that have entered the lane, oldest first. */
  private readonly entered = new List<Entry>();
  /** The jobs that wait for another user's to end, oldest first. */
  private readonly waiting = new Set<Job>();
  /** The calls whose end will wake the waiting jobs. */
  private readonly watched = new WeakSet<Call>();
  /** Whether the last job to enter was of a tree that is leaving. */
  private wasLeaving = false;

  constructor(private readonly lane: Lane) {}

  enter(job: Job): void {
    if (!this.blockerOf(job) && !this.hasWaitingLike(job)) return this.admit(job);
    this.waiting.add(job);
    job.onSettle = () => this.waiting.delete(job);
    this.wait(job);
  }

  reset(only: { key: Key } | undefined): void {
    this.lane.reset?.(only);
  }

  /** The newest unsettled job in the lane. */
  private newest(): Job | undefined {
    while (this.entered.last?.job.settled) this.unlist(this.entered.last);
    return this.entered.last?.job;
  }

  /** Another user's call that has to end before this job enters. A call that awaits this job does not count, or neither would end. */
  private blockerOf(job: Job): Call | undefined {
    const newest = this.newest();
    if (!newest || isOfSameUser(newest, job)) return undefined;
    const [blocker] = callsServedBy(newest);
    return callsAboveAny(job.call.callers).includes(blocker) ? undefined : blocker;
  }

  /** Whether an older job of the same user is waiting, which this one must not overtake. */
  private hasWaitingLike(job: Job): boolean {
    for (const other of this.waiting) if (isOfSameUser(other, job)) return true;
    return false;
  }

  private wait(job: Job): void {
    const blocker = this.blockerOf(job);
    job.hold();
    job.onWake(() => (this.blockerOf(job) ? this.wait(job) : this.admit(job)));
    if (blocker) this.wakeAfter(blocker);
    else this.wakeAll();
  }

  private wakeAfter(blocker: Call): void {
    if (!this.watched.has(blocker)) blocker.afterSettling(() => this.wakeAll());
    this.watched.add(blocker);
  }

  private wakeAll(): void {
    for (const job of this.waiting) job.wake();
  }

  private admit(job: Job): void {
    const isLeaving = !!leavingTreeOf(job);
    // A `@debounce` with `trailing: false` would answer with the outcome that it has kept from the other user's call.
    if ((isLeaving || this.wasLeaving) && !this.newest()) this.lane.reset?.(undefined);
    this.wasLeaving = isLeaving;
    if (this.waiting.delete(job)) job.onSettle = undefined;

    const entry: Entry = { job, isListed: true, previous: undefined, next: undefined };
    const { leaveLane } = job;
    this.entered.add(entry);
    job.leaveLane = () => {
      this.unlist(entry);
      leaveLane?.();
    };
    this.lane.enter(job);
  }

  private unlist(entry: Entry): void {
    if (entry.isListed) this.entered.remove(entry);
    entry.isListed = false;
  }
}
