import { Holder, type Work } from '../../engine/holder';
import { CancelledError, isCancelled } from '../../support/errors';
import { List } from '../../support/list';
import type { Call } from '../../engine/call';
import { emit } from '../../state/emit';
import { amend, descend, type Job, type Parent, type Request } from '../../engine/job';
import { keepShapeOf } from '../../support/shapes';
import { isSameList } from '../../support/values';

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
  protected refCount = 1;
  protected hasStarted = false;
  /** How many of the jobs still wait for the outcome. */
  private wanted = 0;
  /** After `replaceWith`: the jobs before this one are tainted for good, so they need hear no more. */
  private firstToTell: Job | undefined = undefined;
  /** The job whose caller has to handle the work's failure. The rejections of the others need no handler. */
  private bearer: Job | undefined = undefined;
  /** The errors that have a bearer. There can be several, since a batch fails each key apart. */
  private borne: Set<unknown> | undefined = undefined;
  /** Whether any job was called under `fresh`, which then holds for the work. */
  private isFresh = false;
  /** What the work has told so far, to tell again to a job that joins. No `source` means tainted. */
  private source: Call | undefined = undefined;
  private runner: Call | undefined = undefined;

  /** `onClose` is called when nobody may join any more: there is an outcome, or all have left. */
  constructor(private readonly onClose?: (ok: boolean, outcome: unknown) => void) {
    super();
  }

  add(job: Job): void {
    this.jobs.add(job);
    this.wanted++;
    this.isFresh ||= job.request.isFresh;
    job.retain();
    job.shared = this;
    job.onSettle = Shared.leave;
  }

  /** Adds a job to work that has started. */
  join(job: Job): void {
    const { source, runner } = this;
    const { call } = job;
    const leading = this.leader!.call;
    this.add(job);
    // The same write by another instance will do for this one too.
    call.isUnsent = leading.id < call.id && (leading.entry.ledger === call.entry.ledger || !isSameList(leading.args, call.args));
    if (source) job.noteSource(source);
    else job.taint();
    if (runner) job.noteStart(runner);
    emit?.(job.call, 'join');
  }

  /** Starts the work now, with `job` as its leader. */
  run(job: Job, request: Request = job.request): void {
    this.hasStarted = true;
    this.leader = job;
    this.source = job.call;
    this.runner = undefined;
    // A leader that is alone gets its own outcome, which is no news.
    if (this.jobs.size > 1 || job.settled) this.noteSource(job.call);
    if (this.isFresh && !request.isFresh) request = amend(request, { isFresh: true });
    if (this.wanted) descend(request, job.depth + 1, this);
  }

  /** Adds a job and aborts the work, for `run` to start that job's in its place. The others stay, and get its outcome. */
  replaceWith(job: Job, reason: unknown): void {
    // Tainting them once spares telling each of every later leader, which would take quadratic time.
    this.taint();
    this.add(job);
    this.firstToTell = job;
    this.abort(reason);
  }

  receive(ok: boolean, outcome: unknown): void {
    const jobs = this.jobs.toArray();
    this.wanted = 0;
    this.close(ok, outcome);
    this.abort(outcome);
    this.release();
    if (!ok && !isCancelled(outcome)) this.leader?.call.noteFailure(outcome);
    // The leader bears a failure. If it has left, the first job does; if shared work further down has a bearer, none here does.
    if (!ok && this.leader?.call.isEchoOf(outcome)) this.borne = new Set([outcome]);
    this.bearer = ok || this.leader?.settled ? undefined : this.leader;
    for (const job of jobs) this.answer(job, ok, outcome);
  }

  noteSource(source: Call): void {
    this.source &&= source;
    for (let job = this.firstToTell ?? this.jobs.first; job; job = job.next) job.noteSource(source);
  }

  noteStart(runner: Call): void {
    this.runner = runner;
    for (let job = this.firstToTell ?? this.jobs.first; job; job = job.next) job.noteStart(runner);
  }

  taint(): void {
    this.source = undefined;
    for (let job = this.firstToTell ?? this.jobs.first; job; job = job.next) job.taint();
  }

  waiters(): Parent[] {
    return this.jobs.toArray();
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
        job.onSettle = job.shared = undefined;
        this.jobs.remove(job);
        job.release();
        if (!--this.wanted) this.receive(false, new CancelledError());
        place(job);
      } catch (error) {
        job.fail(error);
      }
    }
  }

  /** Settles one job. Of those that get one error, all but the bearer are marked as echoes. */
  protected answer(job: Job, ok: boolean, outcome: unknown): void {
    if (!ok && !job.settled) {
      if (this.borne?.has(outcome) || (this.bearer ?? job) !== job) job.call.echo(outcome);
      else (this.borne ??= new Set()).add(outcome);
    }
    job.settle(ok, outcome);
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
    if (!shared.hasStarted) {
      shared.jobs.remove(job);
      job.release();
    }
    if (!--shared.wanted) shared.receive(false, reason);
  }
}

keepShapeOf(new Shared());
