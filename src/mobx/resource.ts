import { _isComputingDerivation, computed, createAtom, reaction, type IComputedValue } from 'mobx';
import type { Guarded, RunTracker } from '../api/current-run';
import { own } from '../api/own';
import { reads } from '../api/reads';
import { actForCaller } from '../api/scope';
import { Loader } from '../models/loader';
import { anInterval, Interval, resultOf } from '../models/repeating';
import { act } from '../reactive/act';
import { targetStateOf } from '../state/target';
import { msSince, thisMoment, type Moment } from '../support/clock';
import { atOnce, isCancelled, misuse } from '../support/errors';
import { keyOf, type Key } from '../support/keys';
import { aBoolean, aDelay, aFunction, check, checkOptions } from '../support/options';
import { refuseProxies } from '../support/values';
import { ObservedAtom } from './observed-atom';
import { isInFlight, next, viewOf, type Cause, type ResourceEvent, type ResourceRecord } from './resource-record';
import type { Resource as Api, ResourceOptions } from './resource-types';

type Field = 'value' | 'error' | 'isLoading' | 'isRefreshing';

/** What `source` gave. It is idle if `key` is undefined, and `error` is what `source` threw. */
interface Input<I> {
  readonly key: Key;
  readonly value?: I;
  readonly error?: unknown;
}

/** A failure older than this is tried again for a new observer. A component that remounts in a loop makes one request. */
const RETRY_AFTER = 1000;

/** Turns what happens around it into events for its record, and starts and stops the load that the record calls for. */
class Resource<I, T> implements Api<T> {
  #record: ResourceRecord<T> = { state: 'idle', key: undefined };
  #endedAt: Moment | undefined;
  readonly #options: ResourceOptions<T>;
  readonly #loader: Loader<I, T>;
  readonly #interval: Interval<T> | undefined;
  readonly #input: IComputedValue<Input<I>>;
  readonly #fields: { [K in Field]?: IComputedValue<unknown> } = {};
  readonly #changes = createAtom('resource');
  /** Only the reads of users count, so that its own reaction does not keep it going. */
  readonly #readers = new ObservedAtom('resource', () => this.#noteReaders());
  /** Set from a microtask after it has gained an observer until it has lost the last. */
  #stopFollowing: (() => void) | undefined;

  constructor(source: () => I | undefined, load: (input: I, run: RunTracker) => unknown, options: ResourceOptions<T>) {
    // It never changes. Without it, MobX's strict flags would warn of a source that reads nothing observable.
    const constant = createAtom('resource');
    // Computed, so that a source which makes a new object each time it runs still has one input at a time.
    this.#input = computed(() => (constant.reportObserved(), inputOf(source)));
    this.#options = options;
    this.#loader = new Loader(
      this,
      'load',
      (input) => resultOf<T>((run) => load(input, run)),
      (ok, outcome) => this.#noteEnd(ok, outcome),
    );
    if (options.every !== undefined) this.#interval = new Interval('resource', options.every, () => this.#start('poll'));
    reads.set(targetStateOf(this), { reset: () => this.#halt('reset') });
    own(this, () => {
      this.#dispatch({ type: 'dispose' });
      this.#unfollow();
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

  readonly reload = (): Promise<void> => {
    this.#start('asked');
    return this.#loader.whenSettled();
  };

  readonly set = (value: T): void =>
    act(() => {
      if (this.#takeInput().key === undefined) misuse('resource', 'set needs an input, but the source gives none');
      this.#land({ type: 'set', value });
    });

  #read<K extends Field>(name: K): Api<T>[K] {
    // In an action, MobX's strict flags have nothing to say about a read that no reaction makes.
    if (!_isComputingDerivation()) return act(() => this.#show(name, false)) as Api<T>[K];
    this.#readers.reportObserved();
    return (this.#fields[name] ??= computed(() => this.#show(name, true))).get() as Api<T>[K];
  }

  /** The events that are about to come are taken into account already, so that no frame shows the state before them. */
  #show(name: Field, isObserver: boolean): unknown {
    const { key, error } = this.#input.get();
    this.#changes.reportObserved();
    if (key === undefined && name === 'error') return error;
    let record = next(this.#record, { type: 'input', key });
    if (!this.#stopFollowing) record = next(record, { type: 'observe', isStale: isObserver && this.#isStale() });
    const view = viewOf(record, !!this.#options.keepPrevious);
    return name === 'value' ? view.result?.value : view[name];
  }

  #isStale(): boolean {
    const { staleAfter = Infinity } = this.#options;
    const age = this.#age();
    return age >= staleAfter || (!!this.#record.failure && age > RETRY_AFTER);
  }

  #age(): number {
    return this.#endedAt ? msSince(this.#endedAt) : 0;
  }

  /** The one place where the record changes. A load that it no longer has in flight is stopped. */
  #dispatch(event: ResourceEvent<T>): void {
    const record = next(this.#record, event);
    if (record === this.#record) return;
    this.#record = record;
    this.#changes.reportChanged();
    if (!isInFlight(record)) this.#loader.stop(event.type === 'input' || event.type === 'set' ? 'superseded' : 'cancelled');
  }

  #takeInput(): Input<I> {
    const input = this.#input.get();
    this.#dispatch({ type: 'input', key: input.key });
    return input;
  }

  #start(cause: Cause): void {
    actForCaller(() => {
      const { value } = this.#takeInput();
      this.#interval?.stop();
      this.#dispatch({ type: 'start', cause });
      if (isInFlight(this.#record)) this.#loader.start(value!, !!this.#record.isFresh);
    });
  }

  #noteEnd(ok: boolean, outcome: unknown): void {
    if (ok) return this.#land({ type: 'succeed', value: outcome as T });
    if (isCancelled(outcome)) this.#halt('cancel');
    else this.#land({ type: 'fail', error: outcome });
  }

  #halt(type: 'cancel' | 'reset'): void {
    const wasInFlight = isInFlight(this.#record);
    this.#dispatch({ type });
    if (wasInFlight) this.#wait(0);
  }

  #land(event: ResourceEvent<T>): void {
    const { staleAfter, every } = this.#options;
    this.#endedAt = thisMoment((staleAfter ?? every) !== undefined);
    this.#dispatch(event);
    this.#wait(0);
  }

  /** Sets the time of the next poll. */
  #wait(elapsed: number): void {
    if (!this.#stopFollowing || this.#record.state === 'idle') return this.#interval?.stop();
    this.#interval?.start(this.value, this.error, elapsed);
  }

  /** A load must not start inside a render, and StrictMode's observer leaves only to come back at once. So both take a microtask. */
  #noteReaders(): void {
    const wasFollowing = !!this.#stopFollowing;
    this.#unfollow();
    void Promise.resolve().then(() =>
      act(() => (this.#readers.isObserved ? this.#follow() : wasFollowing && this.#dispatch({ type: 'abort' }))),
    );
  }

  #follow(): void {
    if (this.#stopFollowing || this.#record.state === 'closed') return;
    this.#takeInput();
    this.#dispatch({ type: 'observe', isStale: this.#isStale() });
    this.#stopFollowing = reaction(
      () => this.#input.get().key,
      () => this.#catchUp(),
      { fireImmediately: true },
    );
    this.#changes.reportChanged();
  }

  /** It has a new observer or a new input. */
  #catchUp(): void {
    act(() => {
      this.#takeInput();
      if (this.#record.state === 'owed') this.#start('owed');
      else if (!isInFlight(this.#record)) this.#wait(this.#age());
    });
  }

  #unfollow(): void {
    this.#interval?.stop();
    this.#stopFollowing?.();
    this.#stopFollowing = undefined;
  }
}

refuseProxies(Resource);

function inputOf<I>(source: () => I | undefined): Input<I> {
  try {
    const value = atOnce('resource', 'the source', source());
    return { key: keyOf(value, 'resource'), value };
  } catch (error) {
    return { key: undefined, error };
  }
}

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
