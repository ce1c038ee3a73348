import { policyDecorator } from '../decorating/policy-decorator';
import type { AnyInstance, PolicyWithOptions } from '../decorating/types';
import { amend, type Job } from '../engine/job';
import { seams } from '../engine/seams';
import { emit } from '../state/emit';
import { atOnce, isCancellation, safely } from '../support/errors';
import { aBoolean, aCount, aDelay, aFunction, check, either, type Rule } from '../support/options';
import { signalIn } from '../support/signals';
import { after } from './parts/timer';
import { whenReady } from './parts/when-ready';

/** `attempt` is always the number of the attempt that has just failed. In the callbacks, `this` is the instance. */
export interface RetryOptions {
  /** How many attempts to make, the first included. */
  attempts: number;
  /** The wait before the next attempt, in ms. Default 100, doubling up to 30,000. */
  delay?: number | { of(this: AnyInstance, attempt: number, error: unknown): number }['of'];
  /** The share of each wait that may be taken off at random; `true` is 0.5. Default true, but false with a `delay`. */
  jitter?: boolean | number;
  /** Whether this failure is worth another attempt. Default: all are. */
  when?(this: AnyInstance, error: unknown, attempt: number): boolean | PromiseLike<boolean>;
  /** Called, and awaited, before each wait. */
  onRetry?(this: AnyInstance, error: unknown, attempt: number): void;
}

const aShare: Rule = [(value) => typeof value === 'number' && value >= 0 && value <= 1, 'a number from 0 to 1'];
/** With no delay, attempts follow in microtasks; after this many they take timers, so as not to starve the event loop. */
const MAX_IMMEDIATE_ATTEMPTS = 100;

function waitAfter(job: Job, attempt: number, error: unknown, { delay, jitter = delay === undefined }: RetryOptions): number {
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

function makeAttempt(job: Job, attempt: number, options: RetryOptions): void {
  let failure: unknown;

  function prepareNext(): void {
    const ms = waitAfter(job, attempt, failure, options);
    if (job.settled) return;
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

/** Tries again after a failure, and ends with the last error itself. A cancelled call is never tried again. */
export const retry = policyDecorator<RetryOptions, PolicyWithOptions<RetryOptions, number>>({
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
