import { policyDecorator } from '../decorating/policy-decorator';
import type { PolicyWithOptions } from '../decorating/types';
import { TimeoutError } from '../support/errors';
import { aDelay } from '../support/options';
import { after } from './parts/timer';

export interface TimeoutOptions {
  ms: number;
}

/** After `ms`, aborts what is beneath it and rejects with `TimeoutError`. */
export const timeout = policyDecorator<TimeoutOptions, PolicyWithOptions<TimeoutOptions, number>>({
  name: 'timeout',
  shorthand: 'ms',
  rules: { ms: aDelay },
  required: ['ms'],
  traits: ({ ms }) => ({ deadline: ms }),
  open: ({ ms }) => ({
    enter(job) {
      job.onSettle = after(ms, () => job.fail(new TimeoutError(`${job.call.label}: timed out after ${ms} ms`)));
      job.proceed();
    },
  }),
});
