import { computed, createAtom, reaction, type IComputedValue } from 'mobx';
import type { RunTracker } from '../../../runtime/api/current-run';
import { moment } from '../../../runtime/engine/moments';
import { currentScope, type Run } from '../../../runtime/engine/run';
import { components } from '../../../runtime/models/components';
import { Interval } from '../../../runtime/models/interval';
import { resultOf, trackLoads } from '../../../runtime/models/loader';
import type { Flights } from '../../../runtime/policies/parts/flights';
import type { Stored } from '../../../runtime/policies/parts/store';
import { actApart } from '../../../runtime/reactive/act';
import { freshnessOf } from '../../../runtime/reads/freshness';
import { currentLoad } from '../../../runtime/reads/loads';
import type { Content, Model, Trigger } from '../../../runtime/reads/model';
import { INPUT_CHANGED, Read } from '../../../runtime/reads/read';
import { isClosing, onDispose } from '../../../runtime/state/family';
import { targetStateOf } from '../../../runtime/state/target';
import { DISPOSED, type Cause } from '../../../runtime/support/causes';
import { msSince, timeNow, type Time } from '../../../runtime/support/clock';
import { atOnce, isCancellation } from '../../../runtime/support/errors';
import { keyOf, type Key } from '../../../runtime/support/keys';
import { isOnNextServer } from '../../../runtime/support/next';
import { isObject, type AnyFunction } from '../../../runtime/support/values';
import { CacheEntries } from './followed-entry';
import type { Resource, ResourceOptions } from './resource-types';
import { SpinnerLoop } from './spinner-loop';

/** What `source` returned. With an `undefined` key the resource is idle, and `error` is what `source` threw, if it did. */
interface Input<I> {
  readonly key: Key;
  readonly value?: I;
  readonly error?: unknown;
}

/**
 * A new observer retries a failed load only if the failure is more than this many ms old, or `staleAfter` has passed. Otherwise a
 * component that remounts on each error would load without end.
 */
const RETRY_AFTER = 1000;

/**
 * The inner state of a resource: its input, result and failure, and the reactions that load again when the input or the followed
 * cache entry changes. Call its methods inside `actApart`.
 */
export class ResourceLoads<I, T> implements Model {
  /** The key of the input that the resource has last taken from `source`. */
  key: Key = undefined;
  /**
   * The last value that was loaded or set, without optimistic updates, and the key of its input. During the first load of a new
   * input, it may still be that of the earlier input.
   */
  result: { readonly key: Key; readonly value: T } | undefined = undefined;
  failure: { readonly error: unknown } | undefined = undefined;
  isClosed = false;
  /** How many calls of `ensure` are waiting. They keep a load going, as observers do. */
  ensuring = 0;
  readonly read: Read;
  readonly input: IComputedValue<Input<I>>;
  /**
   * Tells observers when the result, the failure, the state of the `Read` or the optimistic updates have changed. None of those
   * is observable by itself.
   */
  readonly changes = createAtom('resource');
  private endedAt: Time | undefined = undefined;
  private entries = new CacheEntries();
  private spinnerLoop: SpinnerLoop;
  /** The functions that `update` was given during the load in flight, to apply to its result. */
  private pushes: ((value: T) => T)[] = [];
  /**
   * The `@cache` that the last followed entry was in. A reload skips this cache even if the loader reaches it through other
   * members.
   */
  private cache: Flights | undefined = undefined;
  private readonly call: (input: I) => Promise<unknown>;
  private readonly interval: Interval<T> | undefined;
  /** The functions that stop the reactions which `follow` has started. Empty while the resource is not in use. */
  private reactions: (() => void)[] = [];

  readonly content: Content = {
    inputs: () => [this.takeInput().key, this.forgetUnshownResult()],
    loaded: () => this.result && { input: this.result.key, value: this.result.value },
    store: (value) => this.store({ key: this.result!.key, value: value as T }),
    touch: () => this.onChange(),
    prepareUncaching: () => {
      const [{ entries }, start] = [this, moment];
      // Keep an entry that `prime` has stored during the write: that is taken to be the server's answer.
      return () => {
        if (entries.drop(({ isPrimed, asOf }) => isPrimed && asOf > start) && entries === this.entries) this.read.writes!.doubt();
      };
    },
  };

  constructor(
    private readonly target: Resource<T, I>,
    source: () => I | undefined,
    load: (input: I, run: RunTracker) => unknown,
    readonly options: ResourceOptions<T>,
    readonly resume: () => void,
  ) {
    const { every, whileHidden } = options;
    // This atom never changes. Without it, MobX's strict flags would warn of a source that reads nothing observable.
    const constant = createAtom('resource');
    // Computed, so that while the input is observed, `source` runs again only when what it reads has changed. Otherwise a
    // source that makes a new object would look like a new input at every read.
    this.input = computed(() => (constant.reportObserved(), inputOf(source)));
    this.read = new Read(target, this);
    this.spinnerLoop = new SpinnerLoop(target);
    this.call = trackLoads(target, 'load', 'resource: the loader', (input: I) =>
      this.runLoader(input, (run) => load(input, run)),
    );
    if (every !== undefined)
      this.interval = new Interval(
        'resource',
        every,
        whileHidden,
        () => components.isOffScreen?.(target) || actApart(() => this.load('timer')),
      );
    onDispose(
      target,
      () => this.unfollow(),
      () => {
        this.isClosed = true;
        this.read.stop({ text: DISPOSED });
        this.onChange();
      },
    );
  }

  /** Whether `dispose` has reached the resource. From then on, an observer starts no load. */
  get isClosing(): boolean {
    return isClosing(targetStateOf(this.target));
  }

  /** Whether the resource has an input, is not disposed, and has no load in flight or owed. */
  get isSettled(): boolean {
    return this.key !== undefined && !this.isClosed && !this.read.loading && !this.read.owed;
  }

  isAwaited(): boolean {
    return this.ensuring > 0;
  }

  hasData(): boolean {
    return !!this.result && Object.is(this.result.key, this.key);
  }

  /**
   * Whether the last outcome is too old for `ensure` or a new observer: `staleAfter` has passed, or it is a failure older than
   * `RETRY_AFTER`.
   */
  isStale(): boolean {
    const { staleAfter = Infinity } = this.options;
    const age = this.age();
    return age >= staleAfter || (!!this.failure && age > RETRY_AFTER);
  }

  isStaleForObserver(): boolean {
    return this.isStale() && !this.spinnerLoop.isReturning;
  }

  /** Reads `source`. If the input is new, stops the load of the old input, and owes one for the new. */
  takeInput(): Input<I> {
    const input = this.input.get();
    if (Object.is(input.key, this.key)) return input;
    this.key = input.key;
    this.failure = undefined;
    this.entries = new CacheEntries();
    this.spinnerLoop = new SpinnerLoop(this.target);
    if (input.key === undefined || this.isClosed) this.result = undefined;
    this.read.switchInput(INPUT_CHANGED);
    if (!this.read.loading) this.read.owe();
    return input;
  }

  load(trigger: Trigger): void {
    const { key, value } = this.takeInput();
    this.interval?.stop();
    if (key === undefined || this.isClosed) return;
    this.read.start(trigger, () => {
      // The error stays during a reload under `every`. Otherwise a server that is down would show as a spinner and an error by
      // turns.
      if (trigger !== 'timer') this.failure = undefined;
      this.pushes = [];
      return this.call(value!);
    });
  }

  onEnd(ok: boolean, outcome: unknown): void {
    if (ok || !isCancellation(outcome)) this.spinnerLoop.noteEnd(this.read.isInUse);
    if (ok) return this.land(outcome as T);
    if (isCancellation(outcome)) this.read.owe('onReturn');
    else {
      this.failure = { error: outcome };
      if (!this.hasData()) this.result = undefined;
      this.noteEndTime();
    }
    this.scheduleReload(0);
  }

  onChange(): void {
    this.changes.reportChanged();
  }

  reset(cause: Cause): void {
    if (this.isClosed) return;
    this.result = this.failure = undefined;
    this.entries = new CacheEntries();
    this.read.owe('onReturn');
    this.read.stop(cause);
    this.scheduleReload(0);
  }

  /**
   * Stores a value that the app or the followed cache entry has given, and cancels any load in flight. `run` is the body that
   * gives it, if that is known.
   */
  set(value: T, run?: Run): void {
    if (this.isClosed) return;
    this.read.writes?.noteSet(this.key, value, run);
    // An app calls `set` in a constructor to show data from the server's render, and Next refuses to prerender code that reads
    // the date.
    this.land(value, !isOnNextServer());
    this.read.noteValueGiven();
  }

  /**
   * Call it when the app has told of a change on the server, by `set` or `update`. Drops the cache entries behind the value,
   * except those that pass `isRight`, and keeps later loads from taking any older cached result.
   * Returns whether that has thrown away a cache's refresh in flight.
   */
  outdateCaches(isRight = (_stored: Stored): boolean => false): boolean {
    this.read.noteServerChange();
    return this.entries.drop(isRight);
  }

  /**
   * Implements the resource's `update`. Applies `push` to the loaded value, and later to the result of the load in flight. If it
   * belongs on top of an optimistic update, it is put there instead. `run` is the body that has called `update`, if one has.
   */
  update(push: (value: T) => T, run: Run | undefined): void {
    const { key } = this.takeInput();
    if (key === undefined || this.isClosed) return;
    this.checkEntry();
    if (!this.read.writes?.putOnTop(key, push as AnyFunction, run)) {
      if (this.hasData()) this.store({ key, value: this.orEqual(push(this.result!.value)) });
      if (this.read.loading) this.pushes.push(push);
    }
    this.read.notePush(run);
    if (this.outdateCaches()) this.read.invalidate();
  }

  /**
   * Drops an earlier input's result, unless `keepPrevious` is showing it. Otherwise it would show again if that input came back,
   * without the changes made since. Returns the key of the result that is left, if any.
   */
  forgetUnshownResult(): Key {
    const isLoading = !this.failure && !this.isClosed && (!!this.read.loading || this.read.owed === 'now');
    if (this.result && !this.hasData() && !(this.options.keepPrevious && isLoading)) this.store(undefined);
    return this.result?.key;
  }

  /**
   * For a new observer or `ensure`: owes a load now, and clears the error, if the last load was cancelled or reset. With
   * `isStale`, does so too if the resource is settled.
   */
  demand(isStale: boolean): void {
    if (this.read.owed !== 'onReturn' && !(isStale && this.isSettled)) return;
    this.failure = undefined;
    this.read.lastFailure = undefined;
    this.read.owe();
  }

  /**
   * If the resource is settled, catches up with the followed cache entry. A newly stored value is shown, unless it was fetched
   * before the last write or push. The resource reloads instead if the entry was invalidated, if its value may be only a part of
   * the entry's, or if the new value was fetched during an unsettled write.
   */
  checkEntry(): void {
    const { read } = this;
    const entry = this.entries.followed;
    const news = this.isSettled && entry?.takeNews();
    if (!news) return;
    if (news === 'invalidated') return read.invalidate(true);
    if (Object.is(news.value, this.result?.value)) return;
    if (!news.isPrimed && (news.asOf < read.notBefore || (isObject(news.value) && news.value === entry!.given))) return;
    if (!entry!.isSure || (!news.isPrimed && read.writes?.hasUnsettled)) return read.invalidate(true);
    this.set(this.orEqual(news.value as T));
  }

  /**
   * Call it when the resource has gained observers. Loads if the value is missing or stale, and starts the reactions to the input
   * and the cache entry. Does nothing if it is in use already, or `dispose` has reached it.
   */
  follow(): void {
    const { read } = this;
    if (read.isInUse || this.isClosing) return;
    this.takeInput();
    if (!read.isDraining) this.demand(this.isStaleForObserver());
    read.use();

    const news = (): unknown => (this.changes.reportObserved(), this.isSettled && this.entries.followed?.look());
    const onInput = (): void => {
      this.takeInput();
      read.loadIfOwed();
      if (!read.loading && read.owed !== 'now') this.scheduleReload(this.age());
    };
    this.reactions = [
      reaction(news, () => actApart(() => this.checkEntry()), { fireImmediately: true }),
      reaction(
        () => this.input.get().key,
        () => actApart(onInput),
        { fireImmediately: true },
      ),
    ];
    this.onChange();
  }

  unfollow(): void {
    this.read.isInUse = false;
    this.interval?.stop();
    for (const stop of this.reactions.splice(0)) stop();
  }

  /**
   * Call it when the last observer has left. Aborts the load in flight, and owes it to the next observer. The load goes on if
   * `ensure` or a `@mustFinish` body waits for it, or if `SpinnerLoop` says so.
   */
  abortUnneededLoad(): void {
    const { read } = this;
    if (!read.loading || this.ensuring || read.waits.mustFinishWaiter() || !this.spinnerLoop.noteLeaving(read.waits.load!))
      return;
    read.owe();
    read.stop({ text: 'its last observer left' });
  }

  private store(result: typeof this.result): void {
    this.result = result;
    this.onChange();
  }

  private land(value: T, mayReadDate = true): void {
    this.failure = undefined;
    this.store({ key: this.key, value });
    this.noteEndTime(mayReadDate);
    this.scheduleReload(0);
  }

  private noteEndTime(mayReadDate = true): void {
    this.endedAt = timeNow(mayReadDate && (this.options.staleAfter ?? this.options.every) !== undefined);
  }

  /**
   * Starts the wait for the next reload under `every`, counting `elapsed` ms as already passed. Stops the wait instead if the
   * resource is not in use, or has no input.
   */
  private scheduleReload(elapsed: number): void {
    if (!this.read.isInUse || this.key === undefined) return this.interval?.stop();
    this.interval?.start(this.target.value, this.target.error, elapsed);
  }

  private age(): number {
    return this.endedAt ? msSince(this.endedAt) : 0;
  }

  private *runLoader(input: I, loader: (run: RunTracker) => unknown): Generator<unknown, T, unknown> {
    const { call } = currentScope()!.run!.request;
    const load = currentLoad();
    const noteResult = this.entries.watch(load, input, this.cache, load.isUrgent ? Infinity : freshnessOf(call));
    let returned: unknown;
    const value = yield* resultOf<T>((run) => (returned = loader(run)));
    // If this is no longer the resource's load, as when it goes on after a reset only for a `@mustFinish` body, leave the
    // resource alone.
    if (call !== this.read.waits.load) return value;
    noteResult(returned, value);
    this.cache = this.entries.followed?.cache ?? this.cache;
    return this.orEqual(this.pushes.splice(0).reduce((result, push) => push(result), value));
  }

  /** Returns the current input's old value if the `equals` option says that `value` is the same, and otherwise `value`. */
  private orEqual(value: T): T {
    const old = this.result?.value as T;
    return this.hasData() && atOnce('resource', 'equals', this.options.equals?.(old, value)) ? old : value;
  }
}

function inputOf<I>(source: () => I | undefined): Input<I> {
  try {
    const value = atOnce('resource', 'the source', source());
    return { key: keyOf(value, 'resource'), value };
  } catch (error) {
    return { key: undefined, error };
  }
}
