import { cancel } from '../api/cancel';
import type { Guarded, RunTracker } from '../api/current-run';
import { outcomeOf } from '../api/outcome-of';
import { own } from '../api/own';
import { actForCaller } from '../api/scope';
import { stateOf } from '../api/state-of';
import { trackAsync } from '../decorating/track-async';
import { act } from '../reactive/act';
import { atOnce } from '../support/errors';
import { aFunction, check, checkOptions } from '../support/options';
import { refuseProxies } from '../support/values';
import { anInterval, Interval, resultOf, skipCaches, type Every } from './repeating';

export interface PollOptions<T> {
  every: Every<T>;
  /** Ends the polling once it holds for a value. */
  until?: (value: T) => boolean;
}

export interface Polling<T> {
  /** The result of the last call that succeeded. */
  readonly value: T | undefined;
  /** The failure of the last call that ended, if it failed. */
  readonly error: unknown;
  /** Ends the polling, and cancels the call in flight. Needs no `this`. */
  stop(this: void): void;
}

class Poll<T> implements Polling<T> {
  readonly #state = stateOf(this, this.call);
  readonly #interval: Interval<T>;
  readonly #work: (run: RunTracker) => unknown;
  readonly #until: PollOptions<T>['until'];
  #isOver = false;
  #isRepeat = false;
  /** A member's error clears at its next call, which here would make it flicker. */
  #errorBefore: unknown;

  constructor(work: (run: RunTracker) => unknown, { every, until }: PollOptions<T>) {
    this.#work = work;
    this.#until = until;
    this.#interval = new Interval('poll', every, () => this.#next());
    own(this, this.stop);
    this.#next();
  }

  get value(): T | undefined {
    return this.#state.value as T | undefined;
  }

  get error(): unknown {
    return this.#state.error ?? (this.#errorBefore !== undefined && this.#state.isBusy ? this.#errorBefore : undefined);
  }

  readonly stop = (): void => {
    this.#isOver = true;
    this.#interval.stop();
    cancel(this);
  };

  @trackAsync()
  private *call(): Generator<unknown, T, unknown> {
    if (this.#isRepeat) skipCaches();
    this.#isRepeat = true;
    const value = yield* resultOf<T>(this.#work);
    if (atOnce('poll', 'until', this.#until?.(value))) this.#isOver = true;
    return value;
  }

  #next(): void {
    actForCaller(() => {
      this.#errorBefore = this.#state.error;
      void outcomeOf(this.call()).then(() => act(() => this.#isOver || this.#interval.start(this.value, this.error)));
    });
  }
}

refuseProxies(Poll);

/** Calls `fn` now, and again `every` ms after each end. The result is a target, and is busy only during a call. */
export function poll<R>(fn: (run: RunTracker) => R, options: PollOptions<Guarded<R>>): Polling<Guarded<R>> {
  check('poll', 'fn', fn, aFunction);
  checkOptions('poll', options, { every: anInterval, until: aFunction }, ['every']);
  return new Poll(fn, options);
}
