import { Holder, type Work } from '../../engine/holder';
import { CancelledError } from '../../support/errors';
import { List } from '../../support/list';
import type { Call } from '../../engine/call';
import { emit } from '../../state/emit';
import { amend, descend, type Job, type Parent, type Request } from '../../engine/job';
import { keepShapeOf } from '../../support/shapes';

/** Work that several jobs wait for. It is aborted only when the last of them has left. */
export class Shared extends Holder implements Parent {
  /** Until the work starts, the jobs that still want it; from then on also those that have left, which end with it. */
  readonly jobs = new List<Job>();
  child: Work | undefined = undefined;
  /** Called once there is an outcome, or all have left, and the work has really ended. */
  onEnd: (() => void) | undefined = undefined;
  protected reasons = 1;
  protected hasStarted = false;
  private wanted = 0;
  protected leader: Job | undefined = undefined;
  private firstToTell: Job | undefined = undefined;
  private bearer: Job | undefined = undefined;
  /** The failures that some call already bears. */
  private borne: Set<unknown> | undefined = undefined;
  private isFresh = false;
  /** What was last heard from the work, for those who join later. */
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
    job.keep();
    job.shared = this;
    job.onSettle = Shared.leave;
  }

  /** Adds a job to work that has started. */
  join(job: Job): void {
    this.add(job);
    this.tell(job, this.source, this.runner);
    emit?.(job.call, 'join');
  }

  /** Starts the work now, as the job's own. */
  run(job: Job, request: Request = job.request): void {
    this.hasStarted = true;
    this.leader = job;
    this.source = job.call;
    this.runner = undefined;
    if (this.jobs.size > 1 || job.settled) this.hear(job.call);
    if (this.isFresh && !request.isFresh) request = amend(request, { isFresh: true });
    if (this.wanted) descend(request, job.depth + 1, this);
  }

  /** Adds a job and aborts the work, for `run` to start that job's in its place. The others stay, and get its outcome. */
  replaceWith(job: Job, reason: unknown): void {
    // They are told once and for all, or each further replacement would cost as much as there are jobs.
    this.hear(undefined);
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
    // One call bears a failure as its own: the leader's, unless that has left, or shared work beneath has chosen another.
    if (!ok && this.leader?.call.isEchoOf(outcome)) this.borne = new Set([outcome]);
    this.bearer = ok || this.leader?.settled ? undefined : this.leader;
    for (const job of jobs) this.answer(job, ok, outcome);
  }

  hear(source: Call | undefined, runner?: Call): void {
    this.source &&= source;
    this.runner = runner ?? this.runner;
    for (let job = this.firstToTell ?? this.jobs.first; job; job = job.next) this.tell(job, source, runner);
  }

  protected end(): void {
    this.onEnd?.();
    // Unlinked one by one: V8 keeps some dead objects for long, and each would otherwise hold all of the calls.
    for (let job; (job = this.jobs.first); job.release()) this.jobs.remove(job);
  }

  protected close(ok: boolean, outcome: unknown): void {
    this.onClose?.(ok, outcome);
  }

  protected tell(job: Job, source: Call | undefined, runner: Call | undefined): void {
    job.hear(source, runner);
  }

  /** Takes out the unsettled jobs that this work would answer wrongly, and hands each to `place`. */
  protected sendAway(isMisplaced: (job: Job) => boolean, place: (job: Job) => void): void {
    for (const job of this.jobs.toArray()) {
      try {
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
