import { policyDecorator } from '../decorating/policy-decorator';
import type { AnyArguments, AnyInstance, PolicyOptions, PolicyWithOptions } from '../decorating/types';
import { Call } from '../engine/call';
import type { Parent } from '../engine/job';
import { isActive } from '../engine/nesting';
import type { Run } from '../engine/run';
import { seams } from '../engine/seams';
import { stackSettings, TimeoutError } from '../support/errors';
import { aBoolean, aDelay } from '../support/options';
import { entryOf } from '../support/values';
import { after } from './parts/timer';

export interface TimeoutSettings {
  /** How long the work may take, in ms. */
  ms: number;
  /** Counts `ms` from the last `progress()` of the body, or of a call that it waits for, which ends a stalled upload and spares a slow one. Default false. */
  sinceProgress?: boolean;
}

/** The options of `@timeout`. `T` is the instance, and `A` the member's arguments. */
export interface TimeoutOptions<T = AnyInstance, A extends unknown[] = AnyArguments>
  extends TimeoutSettings, PolicyOptions<T, A> {}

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

/** Goes up from the run, through each call that shares it, and each body in which such a call is nested. */
function restartDeadlinesAbove(run: Run): void {
  const above = new Set<Parent>([run.parent]);
  for (const work of above) {
    restarts.get(work)?.forEach((restart) => restart());
    if (work instanceof Call) for (const caller of work.callers.filter(isActive)) above.add(caller.parent);
    else if (work.jobs) for (const job of work.jobs.toArray()) above.add(job);
    else if (work.parent) above.add(work.parent);
  }
}

/** Calls `onLate` when the time is up. Returns the function that stops the timer. */
function startDeadline({ ms, sinceProgress }: TimeoutSettings, work: object, onLate: (problem: string) => void): () => void {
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

/**
 * Fails a call with a `TimeoutError` after `ms`, and aborts its run's signal.
 *
 * Watch out: the order of decorators counts. Beneath `@retry`, each attempt has `ms`; above it, all attempts share that time.
 *
 * >```ts
 * >@retry(3)
 * >@timeout(5000)
 * >async load(id: number) { return api.book(id, currentRun().signal); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const load = timeout((id: number) => api.book(id, currentRun().signal), 5000);
 */
export const timeout = policyDecorator<TimeoutSettings, PolicyWithOptions<TimeoutSettings, number>>({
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
