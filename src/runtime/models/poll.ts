import type { Guarded, RunTracker } from '../api/current-run';
import { currentScope } from '../engine/run';
import { actForCaller } from '../engine/scope';
import { actApart } from '../reactive/act';
import { Watchable } from '../reactive/cells';
import type { Trigger } from '../reads/model';
import { Read } from '../reads/read';
import { isClosing, onDispose } from '../state/family';
import { targetStateOf } from '../state/target';
import { cancellation, DISPOSED, targetWide, UNMOUNTED, type Cause } from '../support/causes';
import { atOnce, isCancellation } from '../support/errors';
import { aBoolean, aFunction, check, checkOptions } from '../support/options';
import { noop, refuseProxies } from '../support/values';
import { components } from './components';
import { anInterval, Interval, type Every } from './interval';
import { resultOf, trackLoads } from './loader';

/** The options of `poll`. `T` is the result of a call. */
export interface PollOptions<T> {
  /** The pause from the end of one call to the next, in ms, or a function of the last value and error. */
  every: Every<T>;
  /** Ends the polling once it holds for a value. Default: the polling goes on until it is stopped. */
  until?: (value: T) => boolean;
  /** Goes on while the page is hidden. Default false. */
  whileHidden?: boolean;
}

/** What `poll` returns. Its `value` and `error` are observable. */
export interface Polling<T> {
  /** The result of the last call that succeeded. */
  readonly value: T | undefined;
  /** The failure of the last call that ended, if it failed. */
  readonly error: unknown;
  /** The value for which `until` held. On `stop` or `dispose` it rejects with a `CancelledError`, which nobody has to catch. */
  readonly done: Promise<T>;
  /** Calls now, and goes on after a `stop`, with a new `done`. Needs no `this`. */
  start(this: void): void;
  /** Ends the polling, and cancels the call in flight. Needs no `this`. */
  stop(this: void): void;
}

/** The observable `value` and `error` of a poll. */
class Outcomes<T> extends Watchable {
  value: T | undefined = undefined;
  error: unknown = undefined;
}

const valueIn = <T>({ value }: Outcomes<T>): T | undefined => value;
const errorIn = ({ error }: Outcomes<unknown>): unknown => error;

class Poll<T> implements Polling<T> {
  readonly #outcomes = new Outcomes<T>();
  readonly #read: Read;
  readonly #load: () => Promise<unknown>;
  readonly #interval: Interval<T>;
  #done!: Promise<T>;
  /**
   * The functions that settle `done`. Set while the polling goes on or is only paused, and undefined once it has stopped or
   * `until` has held.
   */
  #finish: { resolve(value: T): void; reject(error: unknown): void } | undefined;
  #hasCalled = false;
  /**
   * `'kept'` once `until` has held, and `'forgotten'` if a reset has come since. Reading `done` then starts the poll again, since
   * the old value may be an earlier user's.
   */
  #result: 'kept' | 'forgotten' | undefined;
  /**
   * Whether `done` has been read while an `@optimistic` write that affects this poll was unsettled. That write may be awaiting
   * `done`, so writes no longer postpone the poll's calls, until there is a new `done`.
   */
  #isAwaited = false;
  /** Whether the poll is paused because its React component is off screen, or `dispose` has reached it. */
  #isResting = false;
  /**
   * The text of the cause, if `dispose` or an unmount has stopped the poll. Unlike a `stop()`, that is not final: until the poll
   * is closed, a `@mustFinish` body that awaits `done` starts it again.
   */
  #tornDownBy: string | undefined;

  constructor(work: (run: RunTracker) => unknown, { every, until, whileHidden }: PollOptions<T>) {
    let isLast = false;
    this.#interval = new Interval('poll', every, whileHidden, () => actApart(() => this.#call('timer')));
    this.#load = trackLoads(this, 'call', 'poll: its function', function* () {
      const value = yield* resultOf<T>(work);
      isLast = !!atOnce('poll', 'until', until?.(value));
      return value;
    });
    this.#read = new Read(this, {
      hasData: () => this.#hasCalled,
      isAwaited: () => this.#isAwaited,
      load: (trigger) => this.#call(trigger),
      onEnd: (ok, outcome) => {
        const { value, error } = this.#outcomes;
        if (ok && isLast && this.#finish) {
          this.#finish = void this.#finish.resolve(outcome as T);
          this.#result = 'kept';
        }
        if (ok) this.#record(outcome as T, undefined);
        else this.#record(value, isCancellation(outcome) ? error : outcome);
      },
      onWait: () => {
        this.#wakeIfNeeded();
        // In `guard(this.step())`, the step awaits `done` before the `@mustFinish` body is known to wait for the step.
        if (this.#isResting) void Promise.resolve().then(() => actApart(() => this.#wakeIfNeeded()));
      },
      reset: (cause) => {
        this.#result &&= 'forgotten';
        this.#read.stop(cause);
        this.#record(undefined, undefined);
      },
      rest: (isGone) => this.#rest(isGone ? UNMOUNTED : undefined),
      resume: () => this.#isResting && (this.#finish ?? this.#tornDownBy) && this.start(),
    });
    this.#read.isInUse = true;
    onDispose(
      this,
      () => this.#rest(DISPOSED),
      () => this.#stop(targetWide(DISPOSED)),
    );
    this.#open();
    components.noteNewPoll?.(this);
    actForCaller(() => this.#call('asked'));
  }

  get value(): T | undefined {
    return this.#outcomes.read(valueIn);
  }

  get error(): unknown {
    return this.#outcomes.read(errorIn);
  }

  get done(): Promise<T> {
    if (this.#result === 'forgotten') this.#pollAgain();
    const tornDownBy = this.#tornDownBy;
    if (tornDownBy && !targetStateOf(this).closedBy) {
      this.#open();
      // The poll stops again, unless by then a `@mustFinish` body is known to await `done`, as in `guard(job.done)`.
      void Promise.resolve().then(() => this.#rest(tornDownBy));
    }
    // An `@optimistic` write that postpones this poll may itself await `done`, and the two would then wait for each other.
    if (!this.#isAwaited && this.#read.writes?.hasUnsettled) {
      this.#read.writes.reloadAfterwards();
      this.#isAwaited = true;
      if (!this.#read.loading) this.#read.invalidate();
    }
    return this.#read.waits.add(this.#done, currentScope()?.run);
  }

  readonly start = (): void => {
    if (targetStateOf(this).closedBy) return;
    this.#open();
    actForCaller(() => this.#call('asked'));
    if (isClosing(targetStateOf(this))) this.#rest(DISPOSED);
  };

  readonly stop = (): void => this.#stop({ text: 'stop() was called' });

  /** Makes a new `done` and marks the poll as going on, unless it already is. This makes no call. */
  #open(): void {
    if (this.#finish) return;
    this.#done = new Promise((resolve, reject) => (this.#finish = { resolve, reject }));
    this.#done.catch(noop);
    this.#isAwaited = false;
    this.#tornDownBy = this.#result = undefined;
  }

  #pollAgain(): void {
    this.#open();
    if (targetStateOf(this).closedBy) this.#stop(targetWide(DISPOSED));
    else this.start();
  }

  #stop(cause: Cause): void {
    // If an unmount has stopped the poll, this stop must still make that final. `#open` clears `#tornDownBy`, and makes a new
    // `done` to reject with this stop's cause.
    if (this.#tornDownBy) this.#open();
    this.#finish = void this.#finish?.reject(cancellation('Poll.done', cause));
    this.#interval.stop();
    actApart(() => this.#read.stop(cause));
  }

  #isOffScreen(): boolean {
    return isClosing(targetStateOf(this)) || !!components.isOffScreen?.(this);
  }

  /**
   * As soon as no `@mustFinish` body waits for the poll, pauses it, if it is still off screen or being disposed by then. With
   * `tornDownBy` it also stops the poll, which rejects `done`.
   */
  #rest(tornDownBy: string | undefined): void {
    this.#read.waits.whenUnneeded(() => {
      if (!this.#finish || !this.#isOffScreen()) return;
      this.#isResting = true;
      this.#interval.stop();
      if (!tornDownBy) return;
      this.#stop(targetWide(tornDownBy));
      this.#tornDownBy = tornDownBy;
    });
  }

  #wakeIfNeeded(): void {
    if (this.#isResting && this.#read.waits.mustFinishWaiter()) this.#call('asked');
  }

  #call(trigger: Trigger): void {
    if (!this.#finish) return;
    this.#interval.stop();
    this.#isResting = this.#isOffScreen() && !this.#read.waits.mustFinishWaiter();
    if (!this.#isResting) {
      this.#read.start(trigger, this.#load);
      this.#hasCalled = true;
    }
    // A poll that was made or started after its component was unmounted stops, or its `done` would stay pending for ever.
    else if (components.isUnmounted?.(this)) this.#rest(UNMOUNTED);
  }

  /** Sets `value` and `error`, and if the polling goes on, starts the wait for the next call. */
  #record(value: T | undefined, error: unknown): void {
    Object.assign(this.#outcomes, { value, error }).touch();
    if (this.#finish) this.#interval.start(value, error);
  }
}

refuseProxies(Poll);

/**
 * Calls `fn` now, and again `every` ms after each answer or failure. It pauses while the tab is hidden, and is busy only during a
 * call.
 *
 * Watch out: `cancel` does not end the polling. Call `stop()`, or `own` the poll and `dispose` its owner.
 *
 * @example
 * class ExportVm {
 *   job = own(this, poll((run) => api.job(run.signal), { every: 1000, until: (job) => job.isDone }));
 * }
 */
export function poll<R>(fn: (run: RunTracker) => R, options: PollOptions<Guarded<R>>): Polling<Guarded<R>> {
  check('poll', 'fn', fn, aFunction);
  checkOptions('poll', options, { every: anInterval, until: aFunction, whileHidden: aBoolean }, ['every']);
  return new Poll(fn, options);
}
