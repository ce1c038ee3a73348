import { List } from '../../support/list';
import { descend, type Job, type Parent, type Request, type Work } from '../../tracking/job';

/** Work that several jobs wait for. It is aborted only when the last of them has left. */
export class Shared implements Parent {
  /** Until the work starts, the jobs that still want it; from then on also those that have left, which end with it. */
  readonly jobs = new List<Job>();
  child: Work | undefined = undefined;
  open = 1;
  /** Called once there is an outcome, or all have left, and the work has really ended. */
  onEnd: (() => void) | undefined = undefined;
  protected hasStarted = false;
  private wanted = 0;

  /** `onClose` is called when nobody may join any more: there is an outcome, or all have left. */
  constructor(private readonly onClose: (ok: boolean, outcome: unknown) => void) {}

  add(job: Job): void {
    this.jobs.add(job);
    this.wanted++;
    job.open++;
    job.onSettle = this.leave;
  }

  /** Starts the work now, as the job's own. */
  run(job: Job, request: Request = job.request): void {
    this.hasStarted = true;
    if (this.wanted) descend(request, job.depth + 1, this);
  }

  /** Aborts the work and keeps its jobs, for `run` to start other work in its place. */
  abort(reason: unknown): void {
    const { child } = this;
    this.child = undefined;
    child?.settle(false, reason);
  }

  receive(ok: boolean, outcome: unknown): void {
    const jobs = this.jobs.toArray();
    this.wanted = 0;
    this.onClose(ok, outcome);
    this.abort(outcome);
    this.release();
    for (const job of jobs) this.answer(job, ok, outcome);
  }

  release(): void {
    if (--this.open) return;
    this.onEnd?.();
    // Unlinked one by one: V8 keeps some dead objects for long, and each would otherwise hold all of the calls.
    for (let job; (job = this.jobs.first); job.release()) this.jobs.remove(job);
  }

  protected answer(job: Job, ok: boolean, outcome: unknown): void {
    job.settle(ok, outcome);
  }

  private readonly leave = (job: Job, reason: unknown): void => {
    if (!this.wanted) return;
    if (!this.hasStarted) {
      this.jobs.remove(job);
      job.release();
    }
    if (!--this.wanted) this.receive(false, reason);
  };
}
