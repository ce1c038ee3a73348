import { policyDecorator } from '../decorating/policy-decorator';
import type { PolicyWithOptions } from '../decorating/types';
import { aDelay } from '../support/options';
import { Countdown } from './parts/countdown';
import { keptLanePerKey } from './parts/kept-lanes';

export interface ThrottleOptions {
  ms: number;
}

/** Starts at most one call in `ms`: the first at once, and the newest when the time is up. Those it replaced get its outcome. */
export const throttle = policyDecorator<ThrottleOptions, PolicyWithOptions<ThrottleOptions, number>>({
  name: 'throttle',
  shorthand: 'ms',
  rules: { ms: aDelay },
  required: ['ms'],
  traits: () => ({ isFlushable: true }),
  openPerKey: (open, { ms }) => keptLanePerKey(open, ms),
  open({ ms }) {
    let nextStart = -Infinity;
    const noteStart = (): void => void (nextStart = countdown.now() + ms);
    const countdown: Countdown = new Countdown(noteStart);
    return {
      enter(job) {
        const left = nextStart - countdown.now();
        if (left > 0 || countdown.isWaiting) return countdown.wait(job, Infinity, left);
        noteStart();
        job.proceed();
      },
    };
  },
});
