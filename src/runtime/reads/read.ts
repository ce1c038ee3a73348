import type { Call } from '../engine/call';
import { failureOf, type Failure } from '../engine/failures';
import { lastCallId } from '../engine/ids';
import { nextMoment } from '../engine/moments';
import { currentScope, type Run } from '../engine/run';
import { actForCaller, withEachCall } from '../engine/scope';
import type { PendingWrites } from '../optimistic/pending-writes';
import { actApart } from '../reactive/act';
import { treeOf } from '../state/family';
import { isMet, targetStateOf, type TargetState } from '../state/target';
import { byNewerCall, cancellation, type Cause } from '../support/causes';
import { isCancellation } from '../support/errors';
import { noop } from '../support/values';
import { markFresh } from './freshness';
import { beginLoad, type Load } from './loads';
import type { Model, Trigger } from './model';
import { Waits } from './waits';

/**
 * Why a resource's load and `ensure()` are cancelled when its input changes. Another model's loader that awaits that `ensure()`
 * then starts again, instead of failing.
 */
export const INPUT_CHANGED: Cause = { text: 'its input changed', reason: 'superseded' };

const BY_WRITE: Cause = { text: 'a write has postponed it' };

export const reads = new WeakMap<TargetState, Read>();

interface LoadInFlight {
  readonly trigger: Trigger;
  /** False for a load that only adds to the data, as a list's next page does. */
  isWhole: boolean;
  /**
   * Whether this is a whole load that began while one was owed, or that replaced such a load. If it is cancelled, a load is owed
   * again.
   */
  wasOwed: boolean;
  /**
   * Whether an invalidation has aborted another load to start this one. A further invalidation then lets this one finish first,
   * or under a busy socket no load would ever finish.
   */
  readonly isRestart: boolean;
}

/**
 * Runs the loads of one resource, list or poll, one at a time. It decides whether the model is in use, whether a load is owed,
 * whether a load is a background load, which waits for `@optimistic` writes, and which caches a load may use. Call its methods
 * inside `actApart`.
 */
export class Read {
  readonly waits = new Waits(() => this.model.onWait?.());
  /** Keeps track of the `@optimistic` calls that affect the model. Undefined until the first such call. */
  writes: PendingWrites | undefined = undefined;
  loading: LoadInFlight | undefined = undefined;
  /**
   * Whether owed loads start by themselves. True for a resource while it is observed, for a list unless its last observer has
   * left, and always for a poll. A model that is not in use loads only when the app asks.
   */
  isInUse = false;
  /**
   * Set if the data has to be loaded. With `'now'`, a load starts as soon as the model is in use. With `'onReturn'`, as after the
   * app has cancelled a load or reset a resource, it waits until a new observer comes or the app asks.
   */
  owed: 'now' | 'onReturn' | undefined = undefined;
  /**
   * The failure of the last load, so that `handleErrors` hears of one outage once. It is cleared by a success, a new input, a
   * given value or a reset, and when the app asks for a load.
   */
  lastFailure: Failure | undefined = undefined;
  /**
   * Whether a `drain` of the model or an owner is waiting for writes. A new observer then does not load again what the drain has
   * cleared or cancelled, since the user is logging out.
   */
  isDraining = false;
  /** The moment of the last write, push or invalidation. No load takes a cached or shared result from before this moment. */
  notBefore = 0;
  /** The value of `lastCallId` when the input last changed. A call with this id or a lower one was made before that change. */
  switchedAt = 0;
  /** The value of `lastCallId` when a load last succeeded. */
  landedAt = 0;
  /** The value of `lastCallId` at the last push. The answer of a write with this id or a lower one may be older than that push. */
  pushedAt = 0;
  /**
   * What a `@cache` that the loader calls is expected to hold. `'same'`: nothing newer than the model has, so the next whole load
   * skips it. `'newer'`: its entry has changed, so the next load reads it. Undefined if that is not known.
   */
  private cached: 'same' | 'newer' | undefined = undefined;
  /** How many loads have ended without being replaced. */
  private endedLoads = 0;

  constructor(
    target: object,
    readonly model: Model,
  ) {
    reads.set(targetStateOf(target), this);
  }

  /**
   * Whether the load in flight is a background load: the model has started it by itself, only to renew data that it already has.
   */
  get isLoadingInBackground(): boolean {
    return !!this.loading && this.isBackground(this.loading.trigger);
  }

  /**
   * The model has gained a first observer. A load that is owed, even one that the app had cancelled, now starts, except during a
   * `drain`.
   */
  use(): void {
    this.isInUse = true;
    if (this.owed && !this.isDraining) this.owe();
  }

  /**
   * Notes that the data has to be loaded. With `'now'`, the load starts in a microtask if the model is in use, so several calls
   * in one tick make one load.
   */
  owe(when: 'now' | 'onReturn' = 'now'): void {
    this.owed = when;
    this.model.onChange?.();
    if (when === 'now') void Promise.resolve().then(() => actApart(() => this.loadIfOwed()));
  }

  /**
   * Marks the data as out of date, and owes a load. That load takes no result that is cached now, unless `areCachesRight` says
   * that a change in a cache is the reason for it.
   */
  invalidate(areCachesRight = false): void {
    if (!areCachesRight) this.noteServerChange();
    this.cached = areCachesRight ? 'newer' : undefined;
    this.owe();
  }

  /**
   * Notes that the server's data has changed, so that later loads take no result that is cached or in flight now. It starts no
   * load.
   */
  noteServerChange(): void {
    this.notBefore = nextMoment();
  }

  /** Call it when the app shows a change that the server has made. A write's body that stores its own answer makes no push. */
  notePush(run: Run | undefined): void {
    if (!this.writes?.isPartOfWrite(run)) this.pushedAt = lastCallId;
  }

  /**
   * The model's input has changed. Cancels the load in flight, and forgets what was known or owed for the old input. It starts no
   * load.
   */
  switchInput(cause: Cause): void {
    this.switchedAt = lastCallId;
    this.lastFailure = undefined;
    this.cached = undefined;
    this.owed = undefined;
    this.stop(cause);
  }

  /** The model has been given a value, as by `set`. Cancels the load in flight, and no load is owed any more. */
  noteValueGiven(): void {
    this.lastFailure = undefined;
    this.cached = 'same';
    this.owed = undefined;
    this.stop({ text: 'set() gave it a value', reason: 'superseded' });
  }

  loadIfOwed(): void {
    if (this.owed === 'now' && (this.loading ? !this.loading.isRestart : this.isInUse)) this.model.load('owed');
  }

  /**
   * Starts a load, and cancels the one in flight. `call` makes the tracked call, and `isWhole` is false if that only adds a
   * list's next page. While an `@optimistic` write is unsettled, a background load is not started: the model reloads after the
   * writes instead.
   */
  start(wanted: Trigger, call: () => Promise<unknown>, isWhole = true): void {
    const { loading: replaced, model, writes } = this;
    if (writes?.hasUnsettled && this.isBackground(wanted)) return writes.reloadAfterwards();

    // If the app was waiting for the replaced load, it now waits for this one, which therefore is no background load.
    const trigger = wanted === 'owed' && replaced && isAskedOrAwaited(replaced.trigger) ? 'awaited' : wanted;
    const isAskedAgain = wanted === 'asked' && (!!replaced || model.hasData());
    const skipsCaches = isWhole && (isAskedAgain || wanted === 'timer' || this.cached === 'same');
    const wasOwed = isWhole && !!(this.owed ?? replaced?.wasOwed);
    if (isAskedOrAwaited(trigger)) this.lastFailure = undefined;
    const load: Load = {
      lastFailure: this.lastFailure,
      notBefore: this.notBefore,
      isUrgent: isAskedAgain && !!replaced,
      rereadsCache: this.cached === 'newer',
    };

    this.stop(byNewerCall());
    this.loading = { trigger, isWhole, wasOwed, isRestart: wanted === 'owed' && !!replaced };
    if (isWhole) this.owed = undefined;
    this.writes?.noteStart();
    model.onChange?.();
    const onCall = (made: Call): void => {
      beginLoad(made, load);
      markFresh(made, skipsCaches ? nextMoment() : 0);
      this.waits.noteLoad(made);
      made.afterSettling((ok, outcome) => this.waits.load === made && this.end(ok, outcome));
    };
    withEachCall(onCall, call).catch(noop);
  }

  /**
   * A list has stored its reloaded pages, and the same call goes on to fetch the next page. Counts the reload as a success, and
   * the rest of the call as a load that only adds rows.
   */
  continueAsPartial(): void {
    this.noteSuccess(this.loading!);
    Object.assign(this.loading!, { isWhole: false, wasOwed: false });
    this.writes?.noteEnd(true);
    this.writes?.noteStart();
  }

  /**
   * Cancels the load in flight, and the model gets no outcome of it. If `cause` is for a whole target, a load that a
   * `@mustFinish` body waits for goes on, for that body alone.
   */
  stop(cause: Cause): void {
    const { load } = this.waits;
    if (!load) return;
    this.waits.load = this.loading = undefined;
    this.writes?.noteEnd(false);
    this.model.onChange?.();
    if (cause.isTargetWide) load.abandon(cancellation(load.label, cause));
    else load.cancel(cause);
  }

  /**
   * Call it when an `@optimistic` write begins. Aborts a background load in flight, which would bring data from before that
   * write, and owes a new one. Returns whether there was one to abort.
   */
  postponeBackgroundLoad(): boolean {
    if (!this.isLoadingInBackground) return false;
    this.owed = 'now';
    this.stop(BY_WRITE);
    this.model.onPostponed?.();
    return true;
  }

  reset(cause: Cause, isDraining: boolean): void {
    this.isDraining = isDraining;
    this.lastFailure = undefined;
    this.owed = undefined;
    this.cached = undefined;
    if (this.loading) this.loading.wasOwed = false;
    this.writes?.reset();
    this.model.reset?.(cause);
  }

  /**
   * Runs `start`, the code of a public method such as `reload()`. If a body has called that method, the model's loads count as
   * nested in that body until the returned promise settles.
   */
  ask(start: () => Promise<void>): Promise<void> {
    return this.waits.add(actForCaller(start), currentScope()?.run);
  }

  /**
   * Resolves when the load in flight has ended, or the one that replaces it. Never rejects. It does not wait for a load that
   * begins afterwards, since under a busy socket there is always one more.
   */
  async whenSettled(): Promise<void> {
    const { endedLoads } = this;
    while (this.waits.load && this.endedLoads === endedLoads) await this.waits.load.promise.catch(noop);
  }

  /** A loaded value with the optimistic changes on top. */
  show<T>(input: unknown, value: T): T {
    return this.writes ? this.writes.show(input, value) : value;
  }

  private isBackground(trigger: Trigger): boolean {
    return !isAskedOrAwaited(trigger) && this.model.hasData() && !this.model.isAwaited?.();
  }

  private noteSuccess({ isWhole }: LoadInFlight): void {
    this.landedAt = lastCallId;
    this.lastFailure = undefined;
    if (isWhole && !this.owed) this.cached = 'same';
  }

  private end(ok: boolean, outcome: unknown): void {
    const loading = this.loading!;
    if (ok) this.noteSuccess(loading);
    else if (!isCancellation(outcome)) this.lastFailure = failureOf(this.waits.load!, outcome);
    else if (this.owed ?? loading.wasOwed) this.owed = 'onReturn';
    this.waits.load = this.loading = undefined;
    this.model.onEnd(ok, outcome, loading.wasOwed);
    this.model.onChange?.();
    if (this.loading) return;
    this.endedLoads++;
    if (this.owed === 'now') this.owe();
    this.writes?.noteEnd(ok && loading.isWhole);
  }
}

function isAskedOrAwaited(trigger: Trigger): boolean {
  return trigger === 'asked' || trigger === 'awaited';
}

/** The `Read` of the call's target, if that target is a resource, a list or a poll. */
export function readOf({ registration }: Call): Read | undefined {
  return reads.get(registration.ledger.owner);
}

/** The `Read` of each model in a tree of owners. */
export function readsIn(root: TargetState): Read[] {
  return treeOf(root).flatMap((state) => reads.get(state) ?? []);
}

/** The `Read` of this value, if the value is a resource, a list or a poll. */
export function asRead(value: object): Read | undefined {
  return isMet(value) ? reads.get(targetStateOf(value)) : undefined;
}
