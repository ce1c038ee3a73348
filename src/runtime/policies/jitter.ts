import { policyDecorator } from '../decorating/policy-decorator';
import type { PolicyWithOptions } from '../decorating/types';
import { allowFlush } from '../engine/flushing';
import { aDelay } from '../support/options';
import { after } from './parts/timer';

export interface JitterOptions {
  maxMs: number;
}

/** Holds each call back for a random time of up to `maxMs`. */
export const jitter = policyDecorator<JitterOptions, PolicyWithOptions<JitterOptions, number>>({
  name: 'jitter',
  shorthand: 'maxMs',
  rules: { maxMs: aDelay },
  required: ['maxMs'],
  traits: () => ({ isFlushable: true }),
  open: ({ maxMs }) => ({
    enter(job) {
      job.hold();
      job.onWake(() => job.proceed());
      job.onSettle = after(maxMs * Math.random(), () => job.wake());
      allowFlush(job, () => job.wake());
    },
  }),
});
