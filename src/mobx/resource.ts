import { _isComputingDerivation, computed, createAtom, reaction, type IComputedValue } from 'mobx';
import type { Guarded, RunTracker } from '../api/current-run';
import { currentScope } from '../engine/run';
import { actForCaller } from '../engine/scope';
import { Loader } from '../models/loader';
import { pollGate } from '../models/poll-gate';
import { anInterval, Interval } from '../models/repeating';
import { resultOf } from '../models/result-of';
import { actApart } from '../reactive/act';
import { Read, type Content } from '../reads/read';
import { onDispose } from '../state/family';
import { BY_CANCEL, cancellation, DISPOSED, RESET, type Cause } from '../support/causes';
import { msSince, thisMoment, type Moment } from '../support/clock';
import { atOnce, isCancelled, misuse } from '../support/errors';
import { keyOf, type Key } from '../support/keys';
import { isOnNextServer } from '../support/next';
import { aBoolean, aDelay, aFunction, check, checkOptions } from '../support/options';
import { noop, refuseProxies } from '../support/values';
import { searchForEntry, type FollowedEntry } from './followed-entry';
import { ObservedAtom } from './observed-atom';
import { hasResult, isInFlight, next, viewOf, type ResourceEvent, type ResourceRecord, type Trigger } from './resource-record';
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

/** Why each event stops a load in flight. */
const causes: { [Type in ResourceEvent<unknown>['type']]?: Cause } = {
  input: { text: 'its input changed', reason: 'superseded' },
  set: { text: 'set() gave it a value', reason: 'superseded' },
  abort: { text: 'its last observer left, or a write has postponed it' },
  reset: { text: RESET },
  dispose: { text: DISPOSED },
};

/** Turns what happens around it into events for its record, and starts and stops the load that the record calls for. */
class Resource<I, T> implements Api<T, I> {
  #record: ResourceRecord<T> = { state: 'idle', key: undefined };
  #endedAt: Moment | undefined;
  /** The cache's entry that this input's result came from. */
  #entry: FollowedEntry | undefined;
  /** The cache that results have come from, which a repeat skips also where other members stand between. */
  #cache: FollowedEntry['cache'] | undefined;
  /** How many calls of `ensure` are waiting. They keep a load going, as observers do. */
  #ensuring = 0;
  readonly #options: ResourceOptions<T>;
  readonly #read: Read;
  readonly #loader: Loader<[I]>;
  readonly #interval: Interval<T> | undefined;
  readonly #input: IComputedValue<Input<I>>;
  readonly #fields: { [K in Field]?: IComputedValue<unknown> } = {};
  readonly #changes = createAtom('resource');
  /** Only the reads of users count, so that its own reactions do not keep it going. */
  readonly #readers = new ObservedAtom('resource', () => this.#noteReaders());
  /** Stop its reactions. It has them from a microtask after it has gained an observer until it has lost the last. */
  #following: (() => void)[] | undefined;

  constructor(source: () => I | undefined, load: (input: I, run: RunTracker) => unknown, options: ResourceOptions<T>) {
    const { every, whileHidden } = (this.#options = options);
    // It never changes. Without it, MobX's strict flags would warn of a source that reads nothing observable.
    const constant = createAtom('resource');
    // Computed, so that a source which makes a new object each time it runs still has one input at a time.
    this.#input = computed(() => (constant.reportObserved(), inputOf(source)));
    this.#read = new Read(this, {
      owe: (isFresh) => this.#dispatch({ type: 'invalidate', isFresh }),
      repeat: () => (this.#following || isInFlight(this.#record)) && this.#catchUp(),
      abortRepeat: () => this.#record.trigger !== 'asked' && hasResult(this.#record) && (this.#dispatch({ type: 'abort' }), true),
      reset: () => this.#halt('reset'),
      resume: () => this.#following && this.#noteReaders(),
      content: this.#content(),
    });
    this.#loader = new Loader(
      this,
      'load',
      this.#read,
      (input: I) => this.#load((run) => load(input, run)),
      (ok, outcome) => {
        if (ok) this.#land({ type: 'succeed', value: outcome as T });
        else if (isCancelled(outcome)) this.#halt('cancel');
        else this.#land({ type: 'fail', error: outcome });
      },
    );
    if (every !== undefined)
      this.#interval = new Interval('resource', every, whileHidden, () => pollGate.holds?.(this, true) || this.#start('poll'));
    onDispose(this, () => {
      this.#dispatch({ type: 'dispose' });
      this.#unfollow();
    });
  }

  get value(): T | undefined {
    return this.#get('value');
  }

  get error(): unknown {
    return this.#get('error');
  }

  get isLoading(): boolean {
    return this.#get('isLoading');
  }

  get isRefreshing(): boolean {
    return this.#get('isRefreshing');
  }

  readonly reload = (): Promise<void> => {
    this.#start('asked');
    return this.#loader.whenSettled();
  };

  readonly ensure = (): Promise<T> => {
    const promise = this.#ensure(() => promise.catch(noop));
    return promise;
  };

  readonly set = (value: T, input?: I): void => {
    const { key } = actApart(() => this.#takeInput());
    if (input !== undefined && !Object.is(keyOf(input, 'resource'), key)) return;
    if (key === undefined) misuse('resource', 'set needs an input, but the source gives none');
    const run = currentScope()?.run;
    actApart(() => {
      this.#read.writes?.noteSet(run);
      this.#land({ type: 'set', value });
    });
  };

  *#load(work: (run: RunTracker) => unknown): Generator<unknown, T, unknown> {
    const skipped = currentScope()!.run!.isFresh ? this.#cache : undefined;
    let findEntry!: ReturnType<typeof searchForEntry>;
    let returned: unknown;
    const value = yield* resultOf<T>((run, trace) => ((findEntry = searchForEntry(trace, skipped)), (returned = work(run))));
    this.#entry = findEntry(returned, value);
    this.#cache = this.#entry?.cache ?? this.#cache;
    return this.#orEqual(value);
  }

  #orEqual(value: T): T {
    const old = this.#record.result?.value as T;
    return hasResult(this.#record) && atOnce('resource', 'equals', this.#options.equals?.(old, value)) ? old : value;
  }

  /** `onCancelled` is called before it rejects with a cancellation. */
  async #ensure(onCancelled: () => void): Promise<T> {
    const { key, error } = actApart(() => this.#takeInput());
    if (key === undefined) throw error ?? new TypeError('resource: ensure needs an input, but the source gives none');
    actApart(() => {
      this.#checkEntry();
      this.#dispatch({ type: 'observe', isStale: this.#isStale() || !!this.#record.failure });
    });
    this.#ensuring++;
    const isOwed = ({ state, trigger, key: asked }: ResourceRecord<T>): boolean =>
      Object.is(asked, key) &&
      (state === 'owed' || state === 'outdated' || (state === 'loading' && !(trigger === 'poll' && hasResult(this.#record))));
    do {
      if (isOwed(this.#record) && this.#record.state !== 'loading') this.#start('asked');
      await (isOwed(this.#record) && this.#loader.whenSettled());
    } while (isOwed(this.#record));
    this.#ensuring--;

    const { state, result, failure, key: current } = this.#record;
    const isSame = Object.is(current, key);
    if (isSame && state === 'settled' && failure) throw failure.error;
    if (isSame && state !== 'halted' && hasResult(this.#record)) return this.#read.show(key, result!.value);
    onCancelled();
    throw cancellation('Resource.ensure', isSame ? { text: 'its load was cancelled' } : causes.input!);
  }

  #content(): Content {
    return {
      subjects: () => [this.#takeInput().key, viewOf(this.#record, !!this.#options.keepPrevious).result?.key],
      loaded: () => this.#record.result && { subject: this.#record.result.key, value: this.#record.result.value },
      check: noop,
      store: (value) => this.#dispatch({ type: 'update', value: value as T }),
      touch: () => this.#changes.reportChanged(),
      uncache: () => this.#entry?.prepareDrop(),
    };
  }

  #get<K extends Field>(name: K): Api<T>[K] {
    // In an action, MobX's strict flags have nothing to say about a read that no reaction makes.
    if (!_isComputingDerivation()) return actApart(() => this.#show(name, false)) as Api<T>[K];
    this.#readers.reportObserved();
    return (this.#fields[name] ??= computed(() => this.#show(name, true))).get() as Api<T>[K];
  }

  /** The events that are about to come are taken into account already, so that no frame shows the state before them. */
  #show(name: Field, isObserver: boolean): unknown {
    const { key, error } = this.#input.get();
    this.#changes.reportObserved();
    if (key === undefined && name === 'error') return error;
    let record = next(this.#record, { type: 'input', key });
    if (!this.#following) record = next(record, { type: 'observe', isStale: isObserver && this.#isStale() });
    const view = viewOf(record, !!this.#options.keepPrevious);
    return name === 'value' ? view.result && this.#read.show(view.result.key, view.result.value) : view[name as 'error'];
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
    const { type } = event;
    const record = next(this.#record, event);
    if (record === this.#record) return;
    this.#record = record;
    if (type === 'input' || type === 'reset') this.#entry = undefined;
    this.#changes.reportChanged();
    if (!isInFlight(record)) this.#loader.stop(causes[type] ?? BY_CANCEL);
  }

  #takeInput(): Input<I> {
    const input = this.#input.get();
    this.#dispatch({ type: 'input', key: input.key });
    return input;
  }

  #start(wanted: Trigger): void {
    actForCaller(() => {
      const { key, value } = this.#takeInput();
      this.#interval?.stop();
      if (wanted !== 'asked' && hasResult(this.#record) && this.#read.writes?.putsOff()) return;
      // Somebody may be waiting for the load that this one replaces.
      const trigger = isInFlight(this.#record) && this.#record.trigger === 'asked' ? 'asked' : wanted;
      this.#dispatch({ type: 'start', trigger });
      if (isInFlight(this.#record)) this.#loader.start([value!], { isFresh: !!this.#record.isFresh, subject: key });
    });
  }

  #land(event: ResourceEvent<T>): void {
    const { staleAfter, every } = this.#options;
    // A constructor's `set` is how a page hydrates, so it must not fail Next's prerender.
    this.#endedAt = thisMoment((staleAfter ?? every) !== undefined && !(event.type === 'set' && isOnNextServer()));
    this.#dispatch(event);
    this.#wait(0);
  }

  #halt(type: 'cancel' | 'reset'): void {
    this.#dispatch({ type });
    this.#wait(0);
  }

  /** Sets the time of the next poll. */
  #wait(elapsed: number): void {
    if (!this.#following || this.#record.state === 'idle') return this.#interval?.stop();
    this.#interval?.start(this.value, this.error, elapsed);
  }

  /** Shows what the cache has stored since, unless that may have been read before a write. */
  #checkEntry(): void {
    const entry = this.#entry;
    const read = this.#read;
    const { state, key, result } = this.#record;
    const news = state === 'settled' && entry?.takeNews();
    if (!news) return;
    if (news === 'invalidated') return read.invalidate(false);
    if (Object.is(news.value, result?.value)) return;
    if (!entry!.isSure || (!news.isPrimed && (!read.trustsCaches(key) || read.writes?.putsOff()))) return read.invalidate(false);
    read.writes?.noteSet();
    this.#land({ type: 'set', value: this.#orEqual(news.value as T) });
  }

  /** A load must not start inside a render, and StrictMode's observer leaves only to come back at once. So both take a microtask. */
  #noteReaders(): void {
    const wasFollowing = !!this.#following;
    this.#unfollow();
    void Promise.resolve().then(() =>
      actApart(() => {
        if (this.#readers.isObserved) this.#follow();
        else if (wasFollowing && !this.#ensuring) this.#dispatch({ type: 'abort' });
      }),
    );
  }

  #follow(): void {
    if (this.#following || this.#record.state === 'closed') return;
    this.#takeInput();
    this.#dispatch({ type: 'observe', isStale: this.#isStale() });
    const news = (): unknown => (this.#changes.reportObserved(), this.#record.state === 'settled' && this.#entry?.look());
    this.#following = [
      reaction(news, () => actApart(() => this.#checkEntry()), { fireImmediately: true }),
      reaction(
        () => this.#input.get().key,
        () => actApart(() => this.#catchUp()),
        { fireImmediately: true },
      ),
    ];
    this.#changes.reportChanged();
  }

  /** It has a new observer or a new input, or has been invalidated. */
  #catchUp(): void {
    this.#takeInput();
    const { state } = this.#record;
    if (state === 'owed' || state === 'outdated') this.#start('owed');
    else if (state !== 'loading') this.#wait(this.#age());
  }

  #unfollow(): void {
    this.#interval?.stop();
    this.#following?.forEach((stop) => stop());
    this.#following = undefined;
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
): Api<Guarded<R>, I> {
  check('resource', 'source', source, aFunction);
  check('resource', 'load', load, aFunction);
  checkOptions('resource', options, {
    keepPrevious: aBoolean,
    staleAfter: aDelay,
    every: anInterval,
    whileHidden: aBoolean,
    equals: aFunction,
  });
  return new Resource(source, load, { ...options });
}
