import { now } from '../../support/clock';
import { after } from './timer';

/** How early a real timer can fire, by the clock. */
const SLACK_MS = 2;

/** The time of one lane. It believes its timers, which a test may fake without the clock, as Angular's `fakeAsync` does. */
export class LaneClock {
  private lead = 0;

  now(): number {
    return now() + this.lead;
  }

  after(ms: number, callback: () => void): () => void {
    const due = this.now() + Math.ceil(ms);
    return after(ms, () => {
      const early = due - this.now();
      // A hair more, or rounding could leave the clock short of the time.
      if (early > (this.lead ? 0 : SLACK_MS)) this.lead += early + 1e-6;
      callback();
    });
  }
}
