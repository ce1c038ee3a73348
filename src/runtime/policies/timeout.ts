import { policyDecorator } from '../decorating/policy-decorator';
import type { PolicyWithOptions } from '../decorating/types';
import type { Call } from '../engine/call';
import { stackSettings, TimeoutError } from '../support/errors';
import { aDelay } from '../support/options';
import { after } from './parts/timer';

export interface TimeoutOptions {
  ms: number;
}

/** About how many frames of the toolkit's own stand on top of the caller's. */
const OWN_FRAMES = 10;
/** For each call: an error that was made where the call was. */
const callSites = new WeakMap<object, Error>();

function noteCaller(call: object): void {
  const { stackTraceLimit } = stackSettings;
  stackSettings.stackTraceLimit = stackTraceLimit && stackTraceLimit + OWN_FRAMES;
  callSites.set(call, new Error());
  stackSettings.stackTraceLimit = stackTraceLimit;
}

/** Its stack is that of the call, since the timer's would show nothing of the app. */
function timeoutOf(call: Call, ms: number): TimeoutError {
  const error = new TimeoutError(`${call.label}: timed out after ${ms} ms`);
  error.stack = callSites.get(call)!.stack?.replace(/^Error:? *$/m, () => String(error));
  return error;
}

/** After `ms`, aborts what is beneath it and rejects with `TimeoutError`. */
export const timeout = policyDecorator<TimeoutOptions, PolicyWithOptions<TimeoutOptions, number>>({
  name: 'timeout',
  shorthand: 'ms',
  rules: { ms: aDelay },
  required: ['ms'],
  traits: ({ ms }) => ({ deadline: ms, onCall: noteCaller }),
  open: ({ ms }) => ({
    enter(job) {
      job.onSettle = after(ms, () => job.fail(timeoutOf(job.call, ms)));
      job.proceed();
    },
  }),
});
