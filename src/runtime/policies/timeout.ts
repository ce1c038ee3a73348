import { policyDecorator } from '../decorating/policy-decorator';
import type { PolicyWithOptions } from '../decorating/types';
import type { Call } from '../engine/call';
import type { Parent } from '../engine/job';
import type { Run } from '../engine/run';
import { seams } from '../engine/seams';
import { stackSettings, TimeoutError } from '../support/errors';
import { aBoolean, aDelay } from '../support/options';
import { entryOf } from '../support/values';
import { after } from './parts/timer';

export interface TimeoutOptions {
  /** How long the work may take. */
  ms: number;
  /** Counts `ms` from the body's last `progress()`, which ends a stalled upload and spares a slow one. Default false. */
  sinceProgress?: boolean;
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
function timeoutOf(call: Call, problem: string): TimeoutError {
  const error = new TimeoutError(`${call.label}: ${problem}`);
  error.stack = callSites.get(call)!.stack?.replace(/^Error:? *$/m, () => String(error));
  return error;
}

/** For each job or refresh under `sinceProgress`: the functions that start its time anew. */
const restarts = new WeakMap<object, (() => void)[]>();

/** Goes up from the run, through each call that shares it. */
function restartDeadlinesAbove(run: Run): void {
  const above = new Set<Parent>([run.parent]);
  for (const work of above) {
    restarts.get(work)?.forEach((restart) => restart());
    if (work.jobs) for (const job of work.jobs.toArray()) above.add(job);
    else if (work.parent) above.add(work.parent);
  }
}

/** Calls `onLate` when the time is up. Returns the function that stops the timer. */
function startDeadline({ ms, sinceProgress }: TimeoutOptions, work: object, onLate: (problem: string) => void): () => void {
  let stop = after(ms, () => onLate(`timed out after ${ms} ms${sinceProgress ? ' with no progress' : ''}`));
  if (!sinceProgress) return stop;
  seams.onProgress = restartDeadlinesAbove;
  entryOf(restarts, work, () => []).push(() => {
    stop();
    stop = after(ms, () => onLate(`timed out ${ms} ms after its last progress`));
  });
  return () => {
    restarts.delete(work);
    stop();
  };
}

/** After `ms`, aborts what is beneath it and rejects with `TimeoutError`. */
export const timeout = policyDecorator<TimeoutOptions, PolicyWithOptions<TimeoutOptions, number>>({
  name: 'timeout',
  shorthand: 'ms',
  rules: { ms: aDelay, sinceProgress: aBoolean },
  required: ['ms'],
  traits: (options) => ({ startDeadline: (work, onLate) => startDeadline(options, work, onLate), onCall: noteCaller }),
  open: (options) => ({
    enter(job) {
      job.onSettle = startDeadline(options, job, (problem) => job.fail(timeoutOf(job.call, problem)));
      job.proceed();
    },
  }),
});
