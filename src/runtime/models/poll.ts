import type { Guarded, RunTracker } from '../api/current-run';
import { nextMoment } from '../engine/moments';
import { currentScope } from '../engine/run';
import { actForCaller } from '../engine/scope';
import { actApart } from '../reactive/act';
import { Watchable } from '../reactive/cells';
import { BY_WRITE, Read } from '../reads/read';
import { isClosing, onDispose } from '../state/family';
import { targetStateOf } from '../state/target';
import { cancellation, DISPOSED, targetWide, UNMOUNTED, type Cause } from '../support/causes';
import { atOnce, isCancellation } from '../support/errors';
import { aBoolean, aFunction, check, checkOptions } from '../support/options';
import { noop, refuseProxies } from '../support/values';
import { Loader } from './loader';
import { pollGate } from './poll-gate';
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

/** Why a poll makes a call. */
type Trigger = 'new' | 'start' | 'timer' | 'invalidate';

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
  /** Whether it has left out a call because its screen is not shown. */
  #isResting = false;
  /** Set if a disposal or an unmount has stopped it. A body that must finish may then start it again. */
  #tornDownBy: string | undefined;

  constructor(work: (run: RunTracker) => unknown, { every, until, whileHidden }: PollOptions<T>) {
    this.#interval = new Interval('poll', every, whileHidden, () => this.#repeat('timer'));
    this.#read = new Read(this, {
      repeat: () => this.#repeat('invalidate'),
      abortRepeat: () => this.#isRepeat && !this.#isAwaited && (this.#loader.stop(BY_WRITE), true),
      reset: (cause) => {
        this.#loader.stop(cause);
        this.#record(undefined, undefined);
      },
      rest: (isGone) => this.#rest(isGone ? UNMOUNTED : undefined),
      resume: () => this.#isResting && (this.#finish ?? this.#tornDownBy) && this.start(),
      noteWait: () => this.#isResting && this.#finish && this.#read.waits.mustFinishWaiter() && this.#call('start'),
    });
    let isLast = false;
    function* call(): Generator<unknown, T, unknown> {
      const value = yield* resultOf<T>(work);
      isLast = !!atOnce('poll', 'until', until?.(value));
      return value;
    }
    this.#loader = new Loader(this, 'call', this.#read, call, (ok, outcome) => {
      const { value, error } = this.#outcomes;
      if (ok && isLast) this.#finish = void this.#finish?.resolve(outcome as T);
      if (ok) this.#record(outcome as T, undefined);
      else this.#record(value, isCancellation(outcome) ? error : outcome);
    });
    onDispose(
      this,
      () => this.#rest(DISPOSED),
      () => this.#stop(targetWide(DISPOSED)),
    );
    this.#open();
    actForCaller(() => this.#call('new'));
  }

  get value(): T | undefined {
    return this.#outcomes.read(valueIn);
  }

  get error(): unknown {
    return this.#outcomes.read(errorIn);
  }

  get done(): Promise<T> {
    const tornDownBy = this.#tornDownBy;
    if (tornDownBy && !targetStateOf(this).closedBy) {
      this.#open();
      // It stops again unless a body that must finish has come to wait for it, as through a guard.
      void Promise.resolve().then(() => this.#rest(tornDownBy));
    }
    // The write that holds it back may be the very one that waits for it.
    if (!this.#isAwaited && this.#read.writes?.hasUnsettled) {
      this.#read.writes.reloadAfterwards();
      this.#isAwaited = true;
      if (!this.#read.isLoading) this.#read.invalidate();
    }
    return this.#read.waits.add(this.#done, currentScope()?.run);
  }

  readonly start = (): void => {
    if (targetStateOf(this).closedBy) return;
    this.#open();
    actForCaller(() => this.#call('start'));
    if (isClosing(targetStateOf(this))) this.#rest(DISPOSED);
  };

  readonly stop = (): void => this.#stop({ text: 'stop() was called' });

  /** Begins a spell of polling, unless one goes on. */
  #open(): void {
    if (this.#finish) return;
    this.#done = new Promise((resolve, reject) => (this.#finish = { resolve, reject }));
    this.#done.catch(noop);
    this.#isAwaited = false;
    this.#tornDownBy = undefined;
  }

  #stop(cause: Cause): void {
    // So that `done` names this cause, and not an earlier teardown, which a body that must finish could have undone.
    if (this.#tornDownBy) this.#open();
    this.#finish = void this.#finish?.reject(cancellation('Poll.done', cause));
    this.#interval.stop();
    actApart(() => this.#loader.stop(cause));
  }

  #isOffScreen(isNew?: boolean): boolean {
    return isClosing(targetStateOf(this)) || !!pollGate.holds?.(this, isNew);
  }

  /** Makes no more calls once no body that must finish waits for it. With `tornDownBy` it stops too, which rejects `done`. */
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

  #repeat(trigger: Trigger): void {
    const { writes } = this.#read;
    if (!this.#finish) return;
    if (writes?.hasUnsettled && !this.#isAwaited) writes.reloadAfterwards();
    else actApart(() => this.#call(trigger));
  }

  #call(trigger: Trigger): void {
    const skipsCaches = this.#hasCalled && trigger !== 'invalidate';
    this.#interval.stop();
    this.#isResting = this.#isOffScreen(trigger === 'new') && !this.#read.waits.mustFinishWaiter();
    // One that was made or started after the unmount would otherwise leave its `done` pending for ever.
    if (this.#isResting) return void (pollGate.isGone?.(this) && this.#rest(UNMOUNTED));
    this.#hasCalled = true;
    this.#isRepeat = trigger === 'timer' || trigger === 'invalidate';
    this.#loader.start([], { notBefore: skipsCaches ? nextMoment() : 0 });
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
