import type { Call } from '../../engine/call';
import { failureOf, giveFailure, shareFailure } from '../../engine/failures';
import { Holder, type Work } from '../../engine/holder';
import { descend, type Job, type Parent, type Request } from '../../engine/job';
import { NOT_REUSABLE, UNAGED } from '../../engine/moments';
import { seams } from '../../engine/seams';
import { emit } from '../../state/emit';
import type { TargetState } from '../../state/target';
import { causeOf, type Cause } from '../../support/causes';
import { CancelledError, isCancellation } from '../../support/errors';
import { List } from '../../support/list';
import { keepShapeOf } from '../../support/shapes';

function instanceOf({ call }: Job): TargetState {
  return call.registration.ledger.owner;
}

/** Hands a job to its policy once more, as if it had just arrived. */
function enterAgain(job: Job): void {
  if (job.settled) return;
  const { leaveLane } = job;
  job.begin();
  // A lane for one key has now counted the job twice.
  leaveLane?.();
}

/**
 * One piece of work that answers several jobs. It runs with the arguments of one of them, the leader, and passes what it
 * hears from beneath to them all. It is aborted only when the last of them has left.
 */
export class Shared extends Holder implements Parent {
  /** A job that leaves before the work starts is taken out. One that leaves later stays, to hold its slots until the work ends. */
  readonly jobs = new List<Job>();
  child: Work | undefined = undefined;
  leader: Job | undefined = undefined;
  /** Called once there is an outcome, or all have left, and the work has really ended. */
  onEnd: (() => void) | undefined = undefined;
  wanted = 0;
  protected refCount = 1;
  protected hasStarted = false;
  /** After `replaceWith`: the results of the jobs before this one are not reusable for good, so they need hear no more. */
  private firstToTell: Job | undefined = undefined;
  /** What the work has told so far, to tell again to a job that joins. */
  private source: Call | undefined = undefined;
  private runner: Call | undefined = undefined;
  private age = UNAGED;
  /** Why the leader has left, if it was cancelled while others stayed. */
  declare private leaderLeftFor?: Cause;

  /** `onClose` is called when nobody may join any more: there is an outcome, or all have left. */
  constructor(private readonly onClose?: (ok: boolean, outcome: unknown) => void) {
    super();
  }

  add(job: Job): void {
    this.jobs.add(job);
    this.wanted++;
    job.retain();
    job.shared = this;
    job.onSettle = Shared.leave;
  }

  /** Adds a job to work that has started. */
  join(job: Job): void {
    const { source, runner } = this;
    const { call } = job;
    this.add(job);
    seams.onRelink?.(call);
    seams.onActivity?.(job);
    seams.onBorrow?.(call, this.leader!.call);
    job.noteSource(source!);
    job.noteAge(this.age);
    if (runner) job.noteStart(runner);
    emit?.(job.call, 'join');
  }

  /** Starts the work now, with `job` as its leader. */
  run(job: Job, request: Request = job.request): void {
    this.hasStarted = true;
    this.leader = job;
    this.source = job.call;
    this.runner = undefined;
    this.age = UNAGED;
    // Only calls other than the leader need to hear whose arguments the outcome is for.
    if (this.jobs.size > 1 || job.settled) this.noteSource(job.call);
    if (this.wanted) descend(request, job.depth + 1, this);
  }

  /** Adds a job and aborts the work, for `run` to start that job's in its place. The others stay, and get its outcome. */
  replaceWith(job: Job, reason: unknown): void {
    // Marking their results as not reusable once spares telling each of every later leader, which would take quadratic time.
    this.noteAge(NOT_REUSABLE);
    this.add(job);
    this.firstToTell = job;
    this.abort(reason);
  }

  receive(ok: boolean, outcome: unknown): void {
    const toRestart = !ok && this.wanted && this.hasEndedWithItsInstance(outcome) ? this.takeOtherInstances() : undefined;
    const jobs = this.jobs.toArray();
    this.wanted = 0;
    this.close(ok, outcome);
    this.abort(outcome);
    this.release();
    if (!ok && !isCancellation(outcome)) this.share(outcome, jobs);
    for (const job of jobs) this.answer(job, ok, outcome);
    toRestart?.forEach(enterAgain);
  }

  noteSource(source: Call): void {
    this.source = source;
    for (let job = this.firstToTell ?? this.jobs.first; job; job = job.next) job.noteSource(source);
  }

  noteStart(runner: Call): void {
    this.runner = runner;
    for (let job = this.firstToTell ?? this.jobs.first; job; job = job.next) job.noteStart(runner);
  }

  noteAge(asOf: number): void {
    if (asOf >= this.age) return;
    this.age = asOf;
    for (let job = this.firstToTell ?? this.jobs.first; job; job = job.next) job.noteAge(asOf);
  }

  protected end(): void {
    this.onEnd?.();
    // Unlinked one by one: V8 keeps some dead objects for long, and each would otherwise hold all of the calls.
    for (let job; (job = this.jobs.first); job.release()) this.jobs.remove(job);
  }

  protected close(ok: boolean, outcome: unknown): void {
    this.onClose?.(ok, outcome);
  }

  /** Takes out the unsettled jobs that this work would answer wrongly, and hands each to `place`. */
  protected sendAway(isMisplaced: (job: Job) => boolean, place: (job: Job) => void): void {
    for (const job of this.jobs.toArray()) {
      try {
        // `isMisplaced` runs the user's `key`, which may settle the job.
        if (job.settled || !isMisplaced(job) || job.settled) continue;
        this.takeOut(job);
        if (!--this.wanted) this.receive(false, new CancelledError());
        place(job);
      } catch (error) {
        job.fail(error);
      }
    }
  }

  protected answer(job: Job, ok: boolean, outcome: unknown): void {
    job.settle(ok, outcome);
  }

  private takeOut(job: Job): void {
    job.onSettle = job.shared = undefined;
    this.jobs.remove(job);
    job.release();
  }

  /**
   * Whether the work has ended only because the instance that it ran on was cancelled or disposed. That happens if its body calls
   * a member after a plain `await`, where nothing shows that other instances need the call. A write is never sent again.
   */
  private hasEndedWithItsInstance(outcome: unknown): boolean {
    const cause = causeOf(outcome);
    if (!cause?.isTargetWide || !this.leader?.settled || this.leader.call.route.isWrite) return false;
    return cause === this.leaderLeftFor || !!instanceOf(this.leader).closedBy;
  }

  private takeOtherInstances(): Job[] {
    const others = this.jobs.toArray().filter((job) => !job.settled && instanceOf(job) !== instanceOf(this.leader!));
    for (const job of others) this.takeOut(job);
    return others;
  }

  /** Makes an error one failure of these jobs. One caller has to handle it: the leader's, or if that has left, the first. */
  private share(error: unknown, jobs: Job[]): void {
    const waiting = jobs.filter((job) => !job.settled);
    if (!waiting.length) return;
    const leader = this.leader ?? waiting[0];
    const failure = failureOf(leader.call, error);
    // Shared work further down may have given that duty to a call that is not here.
    const handler = failure.sharers.has(leader.call.id) ? undefined : waiting.includes(leader) ? leader : waiting[0];
    for (const job of waiting) (job === handler ? giveFailure : shareFailure)(job.call, failure);
  }

  private abort(reason: unknown): void {
    const { child } = this;
    this.child = undefined;
    child?.abort(reason);
  }

  /** A job has been settled from above, as by a cancellation or a timeout. */
  private static leave(job: Job, reason: unknown): void {
    const shared = job.shared as Shared;
    if (!shared.wanted) return;
    if (job === shared.leader && shared.wanted > 1) shared.leaderLeftFor = causeOf(reason);
    if (!shared.hasStarted) {
      shared.jobs.remove(job);
      job.release();
    }
    if (!--shared.wanted) shared.receive(false, reason);
  }
}

keepShapeOf(new Shared());
