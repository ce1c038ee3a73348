import type { Guarded, RunTracker } from '../api/current-run';
import { actForCaller } from '../engine/scope';
import { actApart } from '../reactive/act';
import { Watchable } from '../reactive/cells';
import { BY_WRITE, Read } from '../reads/read';
import { onDispose } from '../state/family';
import { cancellation, DISPOSED, RESET, type Cause } from '../support/causes';
import { atOnce, isCancelled } from '../support/errors';
import { aBoolean, aFunction, check, checkOptions } from '../support/options';
import { noop, refuseProxies } from '../support/values';
import { Loader } from './loader';
import { pollGate, polls } from './poll-gate';
import { anInterval, Interval, type Every } from './repeating';
import { resultOf } from './result-of';

export interface PollOptions<T> {
  every: Every<T>;
  /** Ends the polling once it holds for a value. */
  until?: (value: T) => boolean;
  /** Goes on while the page is hidden. Default false. */
  whileHidden?: boolean;
}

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

/** What the last calls have brought. */
class Outcomes<T> extends Watchable {
  value: T | undefined = undefined;
  error: unknown = undefined;
}

const valueIn = <T>({ value }: Outcomes<T>): T | undefined => value;
const errorIn = ({ error }: Outcomes<unknown>): unknown => error;

class Poll<T> implements Polling<T> {
  readonly #outcomes = new Outcomes<T>();
  readonly #read: Read;
  readonly #loader: Loader<[]>;
  readonly #interval: Interval<T>;
  #done!: Promise<T>;
  /** Settles `done`. It is set for as long as the polling goes on. */
  #finish: { resolve(value: T): void; reject(error: unknown): void } | undefined;
  #hasCalled = false;
  /** Whether the last call was the poll's own idea, and not that of `start`. */
  #isRepeat = false;
  /** Whether `done` has been asked for during a write, after which no write holds this spell of polling back. */
  #isAwaited = false;
  #isDisposed = false;

  constructor(work: (run: RunTracker) => unknown, { every, until, whileHidden }: PollOptions<T>) {
    this.#interval = new Interval('poll', every, whileHidden, () => this.#repeat());
    this.#read = new Read(this, {
      repeat: () => this.#repeat(),
      abortRepeat: () => this.#isRepeat && !this.#isAwaited && (this.#loader.stop(BY_WRITE), true),
      reset: () => {
        this.#loader.stop({ text: RESET });
        this.#record(undefined, undefined);
      },
    });
    let isLast = false;
    function* call(): Generator<unknown, T, unknown> {
      const value = yield* resultOf<T>((run) => work(run));
      isLast = !!atOnce('poll', 'until', until?.(value));
      return value;
    }
    this.#loader = new Loader(this, 'call', this.#read, call, (ok, outcome) => {
      const { value, error } = this.#outcomes;
      if (ok && isLast) this.#finish = void this.#finish?.resolve(outcome as T);
      if (ok) this.#record(outcome as T, undefined);
      else this.#record(value, isCancelled(outcome) ? error : outcome);
    });
    onDispose(this, () => {
      this.#isDisposed = true;
      this.#stop({ text: DISPOSED });
    });
    polls.set(this, () => !!this.#finish);
    this.start();
  }

  get value(): T | undefined {
    return this.#outcomes.read(valueIn);
  }

  get error(): unknown {
    return this.#outcomes.read(errorIn);
  }

  get done(): Promise<T> {
    // The write that holds it back may be the very one that waits for it.
    if (!this.#isAwaited && this.#read.writes?.putsOff()) {
      this.#isAwaited = true;
      if (!this.#read.isLoading) this.#read.invalidate();
    }
    return this.#done;
  }

  readonly start = (): void => {
    if (this.#isDisposed) return;
    if (!this.#finish) {
      this.#done = new Promise((resolve, reject) => (this.#finish = { resolve, reject }));
      this.#done.catch(noop);
      this.#isAwaited = false;
    }
    actForCaller(() => this.#call(false));
  };

  readonly stop = (): void => this.#stop({ text: 'stop() was called' });

  #stop(cause: Cause): void {
    this.#finish = void this.#finish?.reject(cancellation('Poll.done', cause));
    this.#interval.stop();
    actApart(() => this.#loader.stop(cause));
  }

  #repeat(): void {
    actApart(() => this.#finish && (this.#isAwaited || !this.#read.writes?.putsOff()) && this.#call(true));
  }

  #call(isRepeat: boolean): void {
    const isFresh = this.#hasCalled;
    this.#interval.stop();
    if (pollGate.holds?.(this, isFresh)) return;
    this.#hasCalled = true;
    this.#isRepeat = isRepeat;
    this.#loader.start([], { isFresh });
  }

  /** Shows an outcome, and sets the time of the next call. */
  #record(value: T | undefined, error: unknown): void {
    Object.assign(this.#outcomes, { value, error }).touch();
    if (this.#finish) this.#interval.start(value, error);
  }
}

refuseProxies(Poll);

/** Calls `fn` now, and again `every` ms after each end. The result is a target, and is busy only during a call. */
export function poll<R>(fn: (run: RunTracker) => R, options: PollOptions<Guarded<R>>): Polling<Guarded<R>> {
  check('poll', 'fn', fn, aFunction);
  checkOptions('poll', options, { every: anInterval, until: aFunction, whileHidden: aBoolean }, ['every']);
  return new Poll(fn, options);
}
