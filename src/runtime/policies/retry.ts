import { policyDecorator } from '../decorating/policy-decorator';
import type { AnyArguments, AnyInstance, PolicyOptions, PolicyWithOptions } from '../decorating/types';
import { passOnSharedFailure } from '../engine/failures';
import { amend, type Job } from '../engine/job';
import { seams } from '../engine/seams';
import { emit } from '../state/emit';
import { atOnce, isCancellation, safely } from '../support/errors';
import { aBoolean, aCount, aDelay, aFunction, check, either, type Rule } from '../support/options';
import { signalIn } from '../support/signals';
import { after } from './parts/timer';
import { whenReady } from './parts/when-ready';

export interface RetrySettings {
  /** How many attempts to make, the first included. */
  attempts: number;
  /**
   * The wait before the next attempt, in ms, or a function of the failed attempt's number and its error. Default 100, doubling up
   * to 30,000.
   */
  delay?: number | { of(this: AnyInstance, attempt: number, error: unknown): number }['of'];
  /** The share of each wait that may be taken off at random; `true` is 0.5. Default true, but false with a `delay`. */
  jitter?: boolean | number;
  /** Whether this failure is worth another attempt. `attempt` is the number of the one that has failed. Default: all are. */
  when?(this: AnyInstance, error: unknown, attempt: number): boolean | PromiseLike<boolean>;
  /** Called, and awaited, before each wait. `attempt` is the number of the one that has failed. Default: none. */
  onRetry?(this: AnyInstance, error: unknown, attempt: number): void;
}

/** The options of `@retry`. `T` is the instance, and `A` the member's arguments. In callbacks, `this` is the instance. */
export interface RetryOptions<T = AnyInstance, A extends unknown[] = AnyArguments> extends RetrySettings, PolicyOptions<T, A> {}

const aShare: Rule = [(value) => typeof value === 'number' && value >= 0 && value <= 1, 'a number from 0 to 1'];
/** With no delay, attempts follow in microtasks; after this many they take timers, so as not to starve the event loop. */
const MAX_IMMEDIATE_ATTEMPTS = 100;

function waitAfter(job: Job, attempt: number, error: unknown, { delay, jitter = delay === undefined }: RetrySettings): number {
  const where = `@retry on ${job.call.label}`;
  const ms =
    typeof delay === 'function'
      ? delay.call(job.call.instance, attempt, error)
      : (delay ?? Math.min(100 * 2 ** (attempt - 1), 30_000));
  check(where, 'the result of delay', atOnce(where, 'delay', ms), aDelay);
  // Next refuses to prerender a page that asks for a random number.
  return jitter ? ms * (1 - (jitter === true ? 0.5 : jitter) * Math.random()) : ms;
}

/** Whether the caller has aborted a signal of its own, so that every further attempt would fail too. */
function isGivenUp(job: Job): boolean {
  return job.request.args.some((argument) => signalIn(argument)?.aborted);
}

function makeAttempt(job: Job, attempt: number, options: RetrySettings): void {
  let failure: unknown;

  function prepareNext(): void {
    const ms = waitAfter(job, attempt, failure, options);
    if (job.settled) return;
    passOnSharedFailure(job.call, failure);
    const preparing = safely(options.onRetry?.bind(job.call.instance), failure, attempt);
    if (!job.settled) emit?.(job.call, 'retry', failure);
    whenReady(
      job,
      () => preparing,
      () => {
        if (ms > 0 || attempt > MAX_IMMEDIATE_ATTEMPTS) job.onSettle = after(ms, () => job.wake());
        else job.wake();
      },
    );
  }

  job.onWake(() => (isGivenUp(job) ? job.fail(failure) : makeAttempt(job, attempt + 1, options)));
  job.onFailure = (error) => {
    if (attempt >= options.attempts || isCancellation(error) || isGivenUp(job)) return job.fail(error);
    failure = job.lastError = error;
    seams.onActivity?.(job);
    job.hold();
    whenReady(
      job,
      () => !options.when || options.when.call(job.call.instance, error, attempt),
      (isWorthIt) => (isWorthIt ? prepareNext() : job.fail(error)),
    );
  };
  job.proceed(amend(job.request, { attempt }));
}

/**
 * Runs the body again after a failure, with a growing pause, and ends with the last error. `attempts` counts the first one too. A
 * cancelled call is never retried.
 *
 * Watch out: it retries every failure, even a 404, unless you give `when`.
 *
 * >```ts
 * >@retry({ attempts: 3, when: (error) => error instanceof TimeoutError })
 * >@timeout(5000)
 * >async load(id: number) { return api.book(id, currentRun().signal); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const load = retry((id: number) => api.book(id), 3);
 */
export const retry = policyDecorator<RetrySettings, PolicyWithOptions<RetrySettings, number>>({
  name: 'retry',
  shorthand: 'attempts',
  rules: {
    attempts: aCount(1),
    delay: either(aDelay, aFunction),
    jitter: either(aBoolean, aShare),
    when: aFunction,
    onRetry: aFunction,
  },
  required: ['attempts'],
  open: (options) => ({ enter: (job) => makeAttempt(job, 1, options) }),
});
