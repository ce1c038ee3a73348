import { isFlushed, markFlushed } from '../../engine/flushing';
import type { Job, Request } from '../../engine/job';
import { orderOf } from '../../engine/priority';
import { actApart } from '../../reactive/act';
import { emit } from '../../state/emit';
import { keepShapeOf } from '../../support/shapes';
import { noop } from '../../support/values';
import { Shared } from './shared';

/** Shared work that holds its jobs back until `start`, and then runs as the call of one of them. */
export class Gathering extends Shared {
  /** Starts the work in a microtask. */
  start: () => void = noop;
  private readonly due = new Promise<void>((resolve) => (this.start = resolve));

  wait(job: Job): void {
    this.add(job);
    job.hold();
    // Any job may turn out to lead, so each leaves a reaction in its own async context. They run back to back.
    void this.due.then(() => {
      if (this.hasStarted || job.settled) return;
      if (!this.leader || this.leader.settled) this.leader = this.chooseLeader();
      if (this.leader === job) actApart(() => this.lead(job));
    });
  }

  /** The newest call. */
  protected chooseLeader(): Job {
    return this.jobs.toArray().reduce((a, b) => (orderOf(b) > orderOf(a) ? b : a));
  }

  /** What the work is to be. */
  protected requestOf(leader: Job): Request {
    return leader.request;
  }

  private lead(leader: Job): void {
    const request = this.requestOf(leader);
    this.hasStarted = true;
    for (let job = this.jobs.first; job; job = job.next) {
      job.hold(false);
      if (isFlushed(job.call)) markFlushed(leader.call);
      if (job !== leader && !job.settled) emit?.(job.call, 'join');
    }
    this.run(leader, request);
  }
}

keepShapeOf(new Gathering());
