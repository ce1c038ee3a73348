import { now } from '../support/clock';
import type { Key } from '../support/keys';
import { entryOf } from '../support/values';
import type { Job } from './job';
import type { Lane, Policy } from './policy';

interface KeyedLane {
  lane: Lane;
  jobs: number;
  keepUntil: number;
  leave: () => void;
}

/** The lanes of one policy in one scope: the common one, and one for each key in use. */
export class Lanes<Options = unknown> {
  readonly common: Lane;
  private readonly keyed = new Map<Key, KeyedLane>();
  private readonly keepFor: number;
  private nextSweep = 0;

  constructor(
    private readonly policy: Policy<Options>,
    private readonly options: Options,
  ) {
    this.common = policy.open(options);
    this.keepFor = policy.keepFor?.(options) ?? 0;
  }

  enter(job: Job, hasKey: boolean): void {
    if (!hasKey || this.policy.comparesCalls) return this.common.enter(job);
    if (this.keepFor) this.sweep();
    const keyed = entryOf(this.keyed, job.key, () => this.openKeyed(job.key));
    keyed.jobs++;
    job.leaveLane = keyed.leave;
    keyed.lane.enter(job);
  }

  private openKeyed(key: Key): KeyedLane {
    const keyed: KeyedLane = {
      lane: this.policy.open(this.options),
      jobs: 0,
      keepUntil: 0,
      leave: () => {
        if (--keyed.jobs) return;
        if (this.keepFor) keyed.keepUntil = now() + this.keepFor;
        else this.keyed.delete(key);
      },
    };
    return keyed;
  }

  /** Later calls free the kept lanes, because a timer would outlive the work. */
  private sweep(): void {
    const time = now();
    if (time < this.nextSweep) return;
    this.nextSweep = time + this.keepFor;
    for (const [key, { jobs, keepUntil }] of this.keyed) if (!jobs && keepUntil <= time) this.keyed.delete(key);
  }
}
