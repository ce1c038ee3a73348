import { policyDecorator } from '../decorating/policy-decorator';
import type { AnyArguments, AnyInstance, PolicyOptions, PolicyWithOptions } from '../decorating/types';
import { failureOf, shareFailure, type Failure } from '../engine/failures';
import type { Job, Lane } from '../engine/job';
import { NOT_REUSABLE } from '../engine/moments';
import { seams } from '../engine/seams';
import { askingKeysOf } from '../reads/forget-results';
import { emit } from '../state/emit';
import { now } from '../support/clock';
import { isCancellation, misuse } from '../support/errors';
import type { Key } from '../support/keys';
import { aBoolean, aDelay } from '../support/options';
import { Countdown } from './parts/countdown';
import { keptLanePerKey } from './parts/kept-lanes';
import { Shared } from './parts/shared';

export interface DebounceSettings {
  /** The quiet time, in ms, that ends a burst. */
  wait: number;
  /** The longest that a burst can last, in ms. Default `Infinity`. */
  maxWait?: number;
  /** Runs the first call of a burst at once. Default false. */
  leading?: boolean;
  /** With `leading`, false gives the other calls of a burst the first one's outcome. Default true. */
  trailing?: boolean;
}

/** The options of `@debounce`. `T` is the instance, and `A` the member's arguments. */
export interface DebounceOptions<T = AnyInstance, A extends unknown[] = AnyArguments>
  extends DebounceSettings, PolicyOptions<T, A> {}

function runLast({ wait, maxWait = Infinity, leading }: DebounceSettings): Lane {
  const countdown = new Countdown();
  let quietFrom = -Infinity;
  let deadline = -Infinity;
  /** Whether the burst so far is a leading call alone. */
  let hasOnlyLed = false;

  return {
    enter(job) {
      const time = countdown.now();
      const leads = !!leading && !countdown.isWaiting && time >= quietFrom;
      if (leads || !(countdown.isWaiting || hasOnlyLed)) deadline = time + maxWait;
      quietFrom = time + wait;
      hasOnlyLed = leads;
      if (leads) job.proceed();
      else countdown.wait(job, wait, deadline - time);
    },
  };
}

/** The first call of a burst: its work while that is underway, and then its outcome alone, which keeps no instance alive. */
interface First {
  readonly callKeys: Key[];
  work?: Shared;
  ending?: [outcome: unknown, failure: Failure | undefined];
}

function runFirst({ wait, maxWait = Infinity }: DebounceSettings): Lane {
  let quietFrom = -Infinity;
  let deadline = -Infinity;
  let first: First | undefined;

  function lead(leader: Job): void {
    const own: First = (first = { callKeys: askingKeysOf(leader.call) });
    const work = (own.work = new Shared((ok, outcome) => {
      own.work = undefined;
      // A cancelled call has no outcome to give, so the next one leads.
      if (ok || !isCancellation(outcome)) own.ending = [outcome, ok ? undefined : failureOf(leader.call, outcome)];
    }));
    work.add(leader);
    work.run(leader);
  }

  return {
    enter(job) {
      const time = now();
      const isInBurst = time < quietFrom && time < deadline;
      quietFrom = time + wait;
      if (isInBurst && first?.work) return first.work.join(job);
      if (isInBurst && first?.ending) return repeat(job, ...first.ending);
      deadline = time + maxWait;
      lead(job);
    },
    reset(only) {
      if (!only || first?.callKeys.includes(only.key)) first = undefined;
    },
  };
}

/** Gives a job the outcome of a call that has ended, and so one that is neither for its arguments nor its to report. */
function repeat(job: Job, outcome: unknown, failure: Failure | undefined): void {
  seams.onBorrow?.(job.call, undefined);
  job.noteAge(NOT_REUSABLE);
  emit?.(job.call, 'join');
  if (failure) shareFailure(job.call, failure);
  job.settle(!failure, outcome);
}

/**
 * Waits until the calls have paused for `wait` ms, and then runs the last one. Every caller gets that call's outcome.
 *
 * Watch out: it ignores the arguments, so a call for one row replaces a call for another. For rows, give a `key`.
 *
 * >```ts
 * >@latestOnly()
 * >@debounce(300)
 * >async search(text: string) { return api.search(text); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const search = latestOnly(debounce((text: string) => api.search(text), 300));
 */
export const debounce = policyDecorator<DebounceSettings, PolicyWithOptions<DebounceSettings, number>>({
  name: 'debounce',
  shorthand: 'wait',
  rules: { wait: aDelay, maxWait: aDelay, leading: aBoolean, trailing: aBoolean },
  required: ['wait'],
  replacesCalls: true,
  checkTogether({ leading, trailing }, where) {
    if (trailing === false && !leading) misuse(where, 'trailing: false needs leading: true, or no call would run');
  },
  traits: ({ trailing }) => ({ isFlushable: true, keepsOutcomes: trailing === false }),
  openPerKey: (open, { leading, wait }) => keptLanePerKey(open, leading ? wait : 0),
  open: (options) => (options.trailing === false ? runFirst(options) : runLast(options)),
});
