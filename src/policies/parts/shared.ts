import { List } from '../../support/list';
import { emit } from '../../tracking/emit';
import { descend, type Job, type Parent, type Request, type Work } from '../../tracking/job';

/** Work that several jobs wait for. It is aborted only when the last of them has left. */
export class Shared implements Parent {
  /** Until the work starts, the jobs that still want it; from then on also those that have left, which end with it. */
  readonly jobs = new List<Job>();
  child: Work | undefined = undefined;
  open = 1;
  /** Called once there is an outcome, or all have left, and the work has really ended. */
  onEnd: (() => void) | undefined = undefined;
  private wanted = 0;
  private hasStarted = false;
  private isClosed = false;
  /** Chooses the job that leads the start, once that is due. */
  private chooseLeader: (() => Job) | undefined = undefined;
  private leader: Job | undefined = undefined;

  /** `onClose` is called when nobody may join any more: there is an outcome, or all have left. */
  constructor(private readonly onClose: (ok: boolean, outcome: unknown) => void) {}

  add(job: Job): void {
    this.jobs.add(job);
    this.wanted++;
    job.open++;
    job.onSettle = this.leave;
  }

  /** Adds a job that is held back until `start`. */
  wait(job: Job): void {
    this.add(job);
    job.hold();
    job.onWake(this.lead);
  }

  /** Starts the work in a microtask, as that of the newest waiting call unless `chooseLeader` says otherwise. */
  start(chooseLeader = (): Job => this.jobs.toArray().reduce((a, b) => (b.call.id > a.call.id ? b : a))): void {
    this.chooseLeader = chooseLeader;
    this.leader = chooseLeader();
    this.leader.wake();
  }

  /** Starts the work now, as the job's own. */
  run(job: Job, request: Request = job.request): void {
    this.hasStarted = true;
    if (!this.isClosed) descend(request, job.depth + 1, this);
  }

  /** Aborts the work and keeps its jobs, for `run` to start other work in its place. */
  abort(reason: unknown): void {
    const { child } = this;
    this.child = undefined;
    child?.settle(false, reason);
  }

  receive(ok: boolean, outcome: unknown): void {
    if (this.isClosed) return;
    this.close(ok, outcome);
    this.release();
    for (let job = this.jobs.first; job; job = job.next) this.answer(job, ok, outcome);
  }

  release(): void {
    if (--this.open) return;
    this.onEnd?.();
    for (let job = this.jobs.first; job; job = job.next) job.release();
  }

  protected answer(job: Job, ok: boolean, outcome: unknown): void {
    job.settle(ok, outcome);
  }

  /** What the work is to be, when the leader starts it for all who waited. */
  protected requestOf(leader: Job): Request {
    return leader.request;
  }

  private close(ok: boolean, outcome: unknown): void {
    this.isClosed = true;
    this.onClose(ok, outcome);
  }

  private readonly lead = (leader: Job): void => {
    const request = this.requestOf(leader);
    this.hasStarted = true;
    for (let job = this.jobs.first; job; job = job.next) {
      job.hold(false);
      if (job !== leader && !job.settled) emit?.(job.call, 'join');
    }
    this.run(leader, request);
  };

  private readonly leave = (job: Job, reason: unknown): void => {
    if (this.isClosed) return;
    if (!this.hasStarted) {
      this.jobs.remove(job);
      job.release();
    }
    if (--this.wanted) {
      if (job === this.leader && !this.hasStarted) this.start(this.chooseLeader);
      return;
    }
    this.close(false, reason);
    this.abort(reason);
    this.release();
  };
}
