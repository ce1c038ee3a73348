import { allowFlush } from '../../engine/flushing';
import type { Job } from '../../engine/job';
import { noop } from '../../support/values';
import { Gathering } from './gathering';
import { LaneClock } from './lane-clock';

/** Gathers calls until a time is up or they are flushed, and then runs the newest. */
export class Countdown extends LaneClock {
  private gathering: Gathering | undefined = undefined;
  private stopTimer = noop;
  private stopDeadline = noop;

  constructor(private readonly onFire: () => void = noop) {
    super();
  }

  get isWaiting(): boolean {
    return !!this.gathering;
  }

  /** Adds a job, and sets the time for all that wait to `ms`. The first job's `maxMs` is a deadline, which no later one moves. */
  wait(job: Job, ms: number, maxMs: number): void {
    const isFirst = !this.gathering;
    const gathering: Gathering = (this.gathering ??= new Gathering(() => this.clear(gathering)));
    const fire = (): void => {
      if (!this.clear(gathering)) return;
      this.onFire();
      gathering.start();
    };
    gathering.wait(job);
    this.stopTimer();
    this.stopTimer = this.after(ms, fire);
    if (isFirst) this.stopDeadline = this.after(maxMs, fire);
    allowFlush(job, fire);
  }

  /** Returns whether that was the gathering which was waiting. */
  private clear(gathering: Gathering): boolean {
    if (this.gathering !== gathering) return false;
    this.gathering = undefined;
    this.stopTimer();
    this.stopDeadline();
    // They would keep the last call, and its instance, for as long as a class-wide lane lives.
    this.stopTimer = this.stopDeadline = noop;
    return true;
  }
}
