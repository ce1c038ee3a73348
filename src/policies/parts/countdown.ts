import type { Job } from '../../engine/job';
import { noop } from '../../support/values';
import { Gathering } from './gathering';
import { after } from './timer';

/** Gathers calls until a time is up or they are flushed, and then runs the newest. */
export class Countdown {
  private gathering: Gathering | undefined = undefined;
  private stopTimer = noop;

  constructor(private readonly onFire: () => void = noop) {}

  get isWaiting(): boolean {
    return !!this.gathering;
  }

  /** Adds a job, and sets the time for all that wait. */
  wait(job: Job, ms: number): void {
    const gathering: Gathering = (this.gathering ??= new Gathering(() => this.clear(gathering)));
    const fire = (): void => {
      if (!this.clear(gathering)) return;
      this.onFire();
      gathering.start();
    };
    gathering.wait(job);
    this.stopTimer();
    this.stopTimer = after(ms, fire);
    job.allowFlush(fire);
  }

  /** Returns whether that was the gathering which was waiting. */
  private clear(gathering: Gathering): boolean {
    if (this.gathering !== gathering) return false;
    this.gathering = undefined;
    this.stopTimer();
    // It would keep the last call, and its instance, for as long as a class-wide lane lives.
    this.stopTimer = noop;
    return true;
  }
}
