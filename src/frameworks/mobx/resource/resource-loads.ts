import { computed, createAtom, reaction, type IComputedValue } from 'mobx';
import type { RunTracker } from '../../../runtime/api/current-run';
import { lastCallId } from '../../../runtime/engine/ids';
import { nextMoment } from '../../../runtime/engine/moments';
import { currentScope } from '../../../runtime/engine/run';
import { actForCaller } from '../../../runtime/engine/scope';
import { Loader } from '../../../runtime/models/loader';
import { pollGate } from '../../../runtime/models/poll-gate';
import { Interval } from '../../../runtime/models/repeating';
import { resultOf } from '../../../runtime/models/result-of';
import { actApart } from '../../../runtime/reactive/act';
import { freshnessOf } from '../../../runtime/reads/freshness';
import { currentLoad } from '../../../runtime/reads/loads';
import { INPUT_CHANGED, Read, type Content } from '../../../runtime/reads/read';
import { isClosing, onDispose } from '../../../runtime/state/family';
import { targetStateOf } from '../../../runtime/state/target';
import { BY_CANCEL, DISPOSED, type Cause } from '../../../runtime/support/causes';
import { msSince, timeNow, type Time } from '../../../runtime/support/clock';
import { atOnce, isCancellation } from '../../../runtime/support/errors';
import { keyOf, type Key } from '../../../runtime/support/keys';
import { isOnNextServer } from '../../../runtime/support/next';
import { searchForEntry, type FollowedEntry } from './followed-entry';
import { hasResult, isInFlight, next, viewOf, type ResourceEvent, type ResourceRecord, type Trigger } from './resource-record';
import type { Resource, ResourceOptions } from './resource-types';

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
  input: INPUT_CHANGED,
  set: { text: 'set() gave it a value', reason: 'superseded' },
  abort: { text: 'its last observer left, or a write has postponed it' },
  dispose: { text: DISPOSED },
};

/** Turns what happens around a resource into events for its record, and starts and stops the load that the record calls for. */
export class ResourceLoads<I, T> {
  record: ResourceRecord<T> = { state: 'idle', key: undefined };
  /** How many calls of `ensure` are waiting. They keep a load going, as observers do. */
  ensuring = 0;
  readonly read: Read;
  readonly loader: Loader<[I]>;
  readonly input: IComputedValue<Input<I>>;
  /** Reports each change of the record, and of the updates that writes have made. */
  readonly changes = createAtom('resource');
  private endedAt: Time | undefined = undefined;
  /** The cache's entry that this input's result came from. */
  private entry: FollowedEntry | undefined = undefined;
  /** The cache that results have come from, which a reload skips also where other members stand between. */
  private cache: FollowedEntry['cache'] | undefined = undefined;
  private readonly interval: Interval<T> | undefined;
  /** Stop its reactions. It has them from a microtask after it has gained an observer until it has lost the last. */
  private reactions: (() => void)[] | undefined = undefined;

  /** `resume` is called when its screen is shown again. */
  constructor(
    private readonly target: Resource<T, I>,
    source: () => I | undefined,
    load: (input: I, run: RunTracker) => unknown,
    readonly options: ResourceOptions<T>,
    resume: () => void,
  ) {
    const { every, whileHidden } = options;
    // It never changes. Without it, MobX's strict flags would warn of a source that reads nothing observable.
    const constant = createAtom('resource');
    // Computed, so that a source which makes a new object each time it runs still has one input at a time.
    this.input = computed(() => (constant.reportObserved(), inputOf(source)));
    this.read = new Read(target, {
      owe: () => this.dispatch({ type: 'invalidate' }),
      repeat: () => (this.isFollowing || isInFlight(this.record)) && this.catchUp(),
      abortRepeat: () => this.record.trigger !== 'asked' && hasResult(this.record) && (this.dispatch({ type: 'abort' }), true),
      reset: (cause) => this.halt('reset', cause),
      resume,
      content: this.content(),
    });
    this.loader = new Loader(
      target,
      'load',
      this.read,
      (input: I) => this.load((run) => load(input, run)),
      (ok, outcome) => {
        if (ok) this.land({ type: 'succeed', value: outcome as T });
        else if (isCancellation(outcome)) this.halt('cancel');
        else this.land({ type: 'fail', error: outcome });
      },
    );
    if (every !== undefined)
      this.interval = new Interval('resource', every, whileHidden, () => pollGate.holds?.(target) || this.start('poll'));
    onDispose(
      target,
      () => this.unfollow(),
      () => this.dispatch({ type: 'dispose' }),
    );
  }

  get isFollowing(): boolean {
    return !!this.reactions;
  }

  /** Once `dispose` has reached it, it loads only when it is asked to. */
  get isClosing(): boolean {
    return isClosing(targetStateOf(this.target));
  }

  isStale(): boolean {
    const { staleAfter = Infinity } = this.options;
    const age = this.age();
    return age >= staleAfter || (!!this.record.failure && age > RETRY_AFTER);
  }

  /** The one place where the record changes. A load that it no longer has in flight is stopped. */
  dispatch(event: ResourceEvent<T>, cause = causes[event.type] ?? BY_CANCEL): void {
    const { type } = event;
    const record = next(this.record, event);
    if (record === this.record) return;
    this.record = record;
    if (type === 'input' || type === 'reset') this.entry = undefined;
    if (type === 'input') this.read.switchedAt = lastCallId;
    this.changes.reportChanged();
    if (!isInFlight(record)) this.loader.stop(cause);
  }

  takeInput(): Input<I> {
    const input = this.input.get();
    this.dispatch({ type: 'input', key: input.key });
    return input;
  }

  start(wanted: Trigger): void {
    actForCaller(() => {
      const { value } = this.takeInput();
      this.interval?.stop();
      if (wanted !== 'asked' && hasResult(this.record) && this.read.writes?.hasUnsettled)
        return this.read.writes.reloadAfterwards();
      // Somebody may be waiting for the load that this one replaces.
      const trigger = isInFlight(this.record) && this.record.trigger === 'asked' ? 'asked' : wanted;
      // A load that replaces another would otherwise join, or wait for, the very request that it is to replace.
      const notBefore = this.record.state === 'loading' ? Infinity : this.record.skipsCaches ? nextMoment() : 0;
      this.dispatch({ type: 'start', trigger });
      if (isInFlight(this.record)) this.loader.start([value!], { notBefore });
    });
  }

  /** Drops the result of an earlier input, which would show again if that input came back, unless it shows now. Returns the key of what shows. */
  forgetHidden(): Key {
    const shown = viewOf(this.record, !!this.options.keepPrevious).result;
    if (!shown) this.dispatch({ type: 'forget' });
    return shown?.key;
  }

  land(event: ResourceEvent<T>): void {
    const { staleAfter, every } = this.options;
    // A constructor's `set` is how a page hydrates, so it must not fail Next's prerender.
    this.endedAt = timeNow((staleAfter ?? every) !== undefined && !(event.type === 'set' && isOnNextServer()));
    this.dispatch(event);
    this.wait(0);
  }

  private halt(type: 'cancel' | 'reset', cause?: Cause): void {
    this.dispatch({ type }, cause);
    this.wait(0);
  }

  /** Shows what the cache has stored since, unless that may have been read before a write. */
  checkEntry(): void {
    const { entry, read } = this;
    const news = this.record.state === 'settled' && entry?.takeNews();
    if (!news) return;
    if (news === 'invalidated') return read.invalidate(true);
    if (Object.is(news.value, this.record.result?.value) || (!news.isPrimed && news.asOf < read.notBefore)) return;
    if (!entry!.isSure || (!news.isPrimed && read.writes?.hasUnsettled)) return read.invalidate(true);
    read.writes?.noteSet(this.record.key, news.value);
    this.land({ type: 'set', value: this.orEqual(news.value as T) });
  }

  follow(): void {
    if (this.reactions || this.isClosing) return;
    this.takeInput();
    this.dispatch({ type: 'observe', isStale: this.isStale() });
    const news = (): unknown => (this.changes.reportObserved(), this.record.state === 'settled' && this.entry?.look());
    this.reactions = [
      reaction(news, () => actApart(() => this.checkEntry()), { fireImmediately: true }),
      reaction(
        () => this.input.get().key,
        () => actApart(() => this.catchUp()),
        { fireImmediately: true },
      ),
    ];
    this.changes.reportChanged();
  }

  unfollow(): void {
    this.interval?.stop();
    this.reactions?.forEach((stop) => stop());
    this.reactions = undefined;
  }

  /** It has a new observer or a new input, or has been invalidated. */
  private catchUp(): void {
    this.takeInput();
    const { state } = this.record;
    if (state === 'owed' || state === 'outdated') this.start('owed');
    else if (state !== 'loading') this.wait(this.age());
  }

  /** Sets the time of the next poll. */
  private wait(elapsed: number): void {
    if (!this.reactions || this.record.state === 'idle') return this.interval?.stop();
    this.interval?.start(this.target.value, this.target.error, elapsed);
  }

  private age(): number {
    return this.endedAt ? msSince(this.endedAt) : 0;
  }

  private *load(work: (run: RunTracker) => unknown): Generator<unknown, T, unknown> {
    const { request } = currentScope()!.run!;
    const findEntry = searchForEntry(currentLoad(), this.cache, freshnessOf(request.call));
    let returned: unknown;
    const value = yield* resultOf<T>((run) => (returned = work(run)));
    if (request.call !== this.loader.current) return value;
    this.entry = findEntry(returned, value);
    this.cache = this.entry?.cache ?? this.cache;
    return this.orEqual(value);
  }

  private orEqual(value: T): T {
    const old = this.record.result?.value as T;
    return hasResult(this.record) && atOnce('resource', 'equals', this.options.equals?.(old, value)) ? old : value;
  }

  private content(): Content {
    return {
      inputs: () => [this.takeInput().key, this.forgetHidden()],
      loaded: () => this.record.result && { input: this.record.result.key, value: this.record.result.value },
      store: (value) => this.dispatch({ type: 'update', value: value as T }),
      touch: () => this.changes.reportChanged(),
      uncache: () => this.entry?.prepareDrop(),
    };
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
