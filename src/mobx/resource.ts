import { _isComputingDerivation, computed, createAtom, reaction, type IComputedValue } from 'mobx';
import { cancel } from '../api/cancel';
import type { Guarded, RunTracker } from '../api/current-run';
import { fresh } from '../api/fresh';
import { outcomeOf } from '../api/outcome-of';
import { own } from '../api/own';
import { stateOf } from '../api/state-of';
import { anInterval, Interval, resultOf } from '../models/repeating';
import { latestOnly } from '../policies/latest-only';
import { act } from '../reactive/act';
import type { RunState } from '../state/view';
import { msSince, thisMoment, type Moment } from '../support/clock';
import { atOnce, misuse } from '../support/errors';
import { keyOf, type Key } from '../support/keys';
import { aBoolean, aDelay, aFunction, check, checkOptions } from '../support/options';
import { refuseProxies } from '../support/values';
import { ObservedAtom } from './observed-atom';
import type { Resource as Api, ResourceOptions } from './resource-types';

type View<T> = Omit<Api<T>, 'reload' | 'set'>;

/** What `source` gave. It is idle if `key` is undefined, and `error` is what `source` threw. */
interface Input<I> {
  readonly key: Key;
  readonly value?: I;
  readonly error?: unknown;
}

/** What a call is for, besides its input. It is no argument, so that events show the input alone. */
interface Asked<T> {
  readonly key: Key;
  readonly given?: { value: T };
  readonly isFresh?: boolean;
}

interface Result<T> {
  readonly key: Key;
  readonly value: T;
}

/** Its state is that of its member `load`, whose value is a result together with the key of its input. */
class Resource<I, T> implements Api<T> {
  readonly #state = stateOf(this, this.load) as RunState<Result<T>>;
  readonly #source: () => I | undefined;
  readonly #load: (input: I, run: RunTracker) => unknown;
  readonly #options: ResourceOptions<T>;
  readonly #interval: Interval<T> | undefined;
  /** Only the reads of users count, so that its own reaction does not keep it going. */
  readonly #readers = new ObservedAtom('resource', () => this.#syncSoon());
  readonly #changes = createAtom('resource');
  /** It never changes. Without it, MobX's strict flags would warn of a source that reads nothing observable. */
  readonly #constant = createAtom('resource');
  /** Computed, so that a source which makes a new object each time it runs still has one input at a time. */
  readonly #input = computed(() => (this.#constant.reportObserved(), this.#look()));
  readonly #fields: { [K in keyof View<T>]?: IComputedValue<unknown> } = {};
  /** The last call, which is the one that the member's error and busy flag are about. */
  #asked: Asked<T> = { key: undefined };
  #lastCall: Promise<unknown> | undefined;
  #endedAt: Moment | undefined;
  #stopFollowing: (() => void) | undefined;
  #isDisposed = false;

  constructor(source: () => I | undefined, load: (input: I, run: RunTracker) => unknown, options: ResourceOptions<T>) {
    this.#source = source;
    this.#load = load;
    this.#options = options;
    this.#interval = options.every === undefined ? undefined : new Interval('resource', options.every, () => void this.reload());
    own(this, () => {
      this.#isDisposed = true;
      this.#changes.reportChanged();
      this.#sync();
    });
  }

  get value(): T | undefined {
    return this.#read('value');
  }

  get error(): unknown {
    return this.#read('error');
  }

  get isLoading(): boolean {
    return this.#read('isLoading');
  }

  get isRefreshing(): boolean {
    return this.#read('isRefreshing');
  }

  readonly reload = async (): Promise<void> => {
    act(() => this.#start(true));
    // A newer load may take the place of this one.
    for (let call; call !== this.#lastCall; await call) call = this.#lastCall;
  };

  readonly set = (value: T): void =>
    act(() => {
      const input = this.#input.get();
      if (input.key === undefined) misuse('resource', 'set needs an input, but the source gives none');
      this.#call(input, { value });
    });

  /** It may end at once, with a value from `set`, and so replace a load in flight like any other call. */
  @latestOnly()
  private *load(input: I): Generator<unknown, Result<T>, unknown> {
    const { key, given, isFresh } = this.#asked;
    const work = (run: RunTracker): unknown => (isFresh ? fresh(() => this.#load(input, run)) : this.#load(input, run));
    return { key, value: given ? given.value : yield* resultOf<T>(work) };
  }

  #read<K extends keyof View<T>>(name: K): View<T>[K] {
    // In an action, MobX's strict flags have nothing to say about a read that no reaction makes.
    if (!_isComputingDerivation()) return act(() => this.#view(this.#input.get())[name]);
    this.#readers.reportObserved();
    return (this.#fields[name] ??= computed(() => this.#view(this.#input.get())[name])).get() as View<T>[K];
  }

  #look(): Input<I> {
    try {
      const value = atOnce('resource', 'the source', this.#source());
      return { key: keyOf(value, 'resource'), value };
    } catch (error) {
      return { key: undefined, error };
    }
  }

  #view({ key, error }: Input<I>): View<T> {
    this.#changes.reportObserved();
    if (key === undefined) return { value: undefined, error, isLoading: false, isRefreshing: false };
    const { value: result, status } = this.#state;
    const hasResult = !!result && Object.is(result.key, key);
    const ownStatus = Object.is(this.#asked.key, key) ? status : undefined;
    // It is about to load, or would if it were observed.
    const isDue = !this.#isDisposed && ownStatus !== 'error' && (!ownStatus || !this.#stopFollowing);
    return {
      value: hasResult || this.#options.keepPrevious ? result?.value : undefined,
      error: ownStatus && this.#state.error,
      isLoading: !hasResult && (ownStatus === 'pending' || isDue),
      isRefreshing: hasResult && ownStatus === 'pending',
    };
  }

  /** In a microtask: a load must not start inside a render, and StrictMode's observer leaves only to come back at once. */
  #syncSoon(): void {
    void Promise.resolve().then(() => act(() => this.#sync()));
  }

  #sync(): void {
    const isWanted = this.#readers.isObserved && !this.#isDisposed;
    if (isWanted === !!this.#stopFollowing) return;
    if (isWanted) this.#catchUp();
    else this.#halt();
    this.#stopFollowing?.();
    this.#stopFollowing = isWanted
      ? reaction(
          () => this.#input.get().key,
          () => this.#follow(),
          { fireImmediately: true },
        )
      : undefined;
    this.#changes.reportChanged();
  }

  /** It has gained an observer. */
  #catchUp(): void {
    const input = this.#input.get();
    const { value, error, isLoading } = this.#view(input);
    if (!Object.is(this.#asked.key, input.key) || this.#state.isBusy) return;
    const age = this.#endedAt ? msSince(this.#endedAt) : 0;
    if (isLoading || age >= (this.#options.staleAfter ?? Infinity)) this.#start(true);
    else if (input.key !== undefined) this.#interval?.start(value, error, age);
  }

  #follow(): void {
    if (!Object.is(this.#asked.key, this.#input.get().key)) this.#start(false);
  }

  #halt(): void {
    this.#interval?.stop();
    cancel(this);
  }

  /** A repeat of a result that it has skips the caches beneath, which would only give that result again. */
  #start(isRepeat: boolean): void {
    const input = this.#input.get();
    if (input.key !== undefined) return this.#call(input, undefined, isRepeat && Object.is(this.#state.value?.key, input.key));
    this.#asked = { key: undefined };
    this.#halt();
  }

  #call({ key, value }: Input<I>, given?: { value: T }, isFresh?: boolean): void {
    this.#interval?.stop();
    this.#asked = { key, given, isFresh };
    this.#changes.reportChanged();
    const call: Promise<unknown> = (this.#lastCall = outcomeOf(this.load(value!)).then(({ status }) => {
      if (status !== 'cancelled') this.#endedAt = thisMoment();
      if (call !== this.#lastCall || !this.#stopFollowing || this.#asked.key === undefined) return;
      this.#interval?.start(this.value, this.error);
    }));
  }
}

refuseProxies(Resource);

/** A value that loads while it is observed, and again whenever `source()` changes. `undefined` from `source` means idle. */
export function resource<I, R>(
  source: () => I | undefined,
  load: (input: I, run: RunTracker) => R,
  options: ResourceOptions<Guarded<R>> = {},
): Api<Guarded<R>> {
  check('resource', 'source', source, aFunction);
  check('resource', 'load', load, aFunction);
  checkOptions('resource', options, { keepPrevious: aBoolean, staleAfter: aDelay, every: anInterval });
  return new Resource(source, load, { ...options });
}
