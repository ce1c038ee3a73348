import type { Call } from '../engine/call';
import { failureOf, type Failure } from '../engine/failures';
import { lastCallId } from '../engine/ids';
import { nextMoment } from '../engine/moments';
import { currentScope } from '../engine/run';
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

/** A loader that awaits a resource's `ensure()` starts again if it is cancelled for this cause. */
export const INPUT_CHANGED: Cause = { text: 'its input changed', reason: 'superseded' };

const BY_WRITE: Cause = { text: 'a write has postponed it' };

export const reads = new WeakMap<TargetState, Read>();

/** What is known of the load in flight. */
interface LoadInFlight {
  readonly trigger: Trigger;
  /** False for a load that only adds to the data, as a list's next page does. */
  isWhole: boolean;
  /** Whether the data was out of date when the load began. */
  wasOwed: boolean;
  /** Whether an invalidation has replaced another load with this one. A busy socket must not go on doing that, or no load would finish. */
  readonly isRestart: boolean;
}

/**
 * The one way in which resources, lists and polls load, one call at a time. It knows whether its model is in use, whether a load is
 * owed, whether a load was asked for or is a repeat, and which caches a load may use. Call its methods inside `actApart`.
 */
export class Read {
  readonly waits = new Waits(() => this.model.onWait?.());
  /** The `@optimistic` calls that affect the model, from the first such call on. */
  writes: PendingWrites | undefined = undefined;
  loading: LoadInFlight | undefined = undefined;
  /** Whether the model has observers, or is polling. A model that is not in use loads only when the app asks. */
  isInUse = false;
  /** `'now'`: a load starts as soon as the model is in use. `'onReturn'`: the app has cancelled that load, so it waits for a new observer. */
  owed: 'now' | 'onReturn' | undefined = undefined;
  /** The failure of the last load, until the app asks for another load. */
  lastFailure: Failure | undefined = undefined;
  /** Whether a `drain` of an owner is waiting. A new observer then starts no load, since the user is on the way out. */
  isDraining = false;
  /** The moment of the last write, push or invalidation. No load takes a cached or shared result from before this moment. */
  notBefore = 0;
  /** The id of the newest call at the time when the input last changed, and at the time when a load last succeeded. */
  switchedAt = 0;
  landedAt = 0;
  /** What the caches beneath the loader would give: the `'same'` result that the model has, a `'newer'` one, or either. */
  private cached: 'same' | 'newer' | undefined = undefined;

  constructor(
    target: object,
    readonly model: Model,
  ) {
    reads.set(targetStateOf(target), this);
  }

  /** Whether the model has started the load in flight by itself, only to renew data that is on screen. */
  get isLoadingInBackground(): boolean {
    return !!this.loading && this.isBackground(this.loading.trigger);
  }

  /** The model has gained a first observer, or its page is shown again. */
  use(): void {
    this.isInUse = true;
    if (this.owed && !this.isDraining) this.owe();
  }

  /** Notes that the data has to load again. Several calls in one tick make one load. */
  owe(when: 'now' | 'onReturn' = 'now'): void {
    this.owed = when;
    this.model.onChange?.();
    if (when === 'now') void Promise.resolve().then(() => actApart(() => this.loadIfOwed()));
  }

  /** The data is out of date. With `areCachesRight`, the news came from a cache, which the next load may therefore use. */
  invalidate(areCachesRight = false): void {
    if (!areCachesRight) this.noteServerChange();
    this.cached = areCachesRight ? 'newer' : undefined;
    this.owe();
  }

  /** The server's data has changed, so that all results which caches hold now may be out of date. */
  noteServerChange(): void {
    this.notBefore = nextMoment();
  }

  /** The model has another input, for which nothing is loaded or owed yet. */
  switchInput(cause: Cause): void {
    this.switchedAt = lastCallId;
    this.lastFailure = undefined;
    this.cached = undefined;
    this.owed = undefined;
    this.stop(cause);
  }

  /** The app has given the model its value, which takes the place of any load. */
  noteValueGiven(): void {
    this.lastFailure = undefined;
    this.cached = 'same';
    this.owed = undefined;
    this.stop({ text: 'set() gave it a value', reason: 'superseded' });
  }

  loadIfOwed(): void {
    if (this.owed === 'now' && (this.loading ? !this.loading.isRestart : this.isInUse)) this.model.load('owed');
  }

  /** Starts a load in the place of the one in flight. `call` makes the tracked call. A repeat waits until the writes have ended. */
  start(wanted: Trigger, call: () => Promise<unknown>, isWhole = true): void {
    const { loading: replaced, model, writes } = this;
    if (writes?.hasUnsettled && this.isBackground(wanted)) return writes.reloadAfterwards();

    // Somebody who waits for the replaced load now waits for this one.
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

  /** A list has swapped in its reloaded pages, and the same load goes on to fetch the next page. */
  continueAsPartial(): void {
    this.noteSuccess(this.loading!);
    Object.assign(this.loading!, { isWhole: false, wasOwed: false });
    this.writes?.noteEnd(true);
    this.writes?.noteStart();
  }

  /** Cancels the load in flight. If the whole target is cancelled, a load that a `@mustFinish` body waits for goes on, for that body alone. */
  stop(cause: Cause): void {
    const { load } = this.waits;
    if (!load) return;
    this.waits.load = this.loading = undefined;
    this.writes?.noteEnd(false);
    this.model.onChange?.();
    if (cause.isTargetWide) load.abandon(cancellation(load.label, cause));
    else load.cancel(cause);
  }

  /** A write begins, so a repeat in flight would only bring data from before that write. Returns whether there was one to abort. */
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

  /** Runs a model's public method that may start a load. Notes that the body which calls that method waits for the model. */
  ask(start: () => Promise<void>): Promise<void> {
    return this.waits.add(actForCaller(start), currentScope()?.run);
  }

  /** Also waits for a load that takes the place of the one in flight. Never rejects. */
  async whenSettled(): Promise<void> {
    while (this.waits.load) await this.waits.load.promise.catch(noop);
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
    if (this.owed === 'now') this.owe();
    this.writes?.noteEnd(ok && loading.isWhole);
  }
}

function isAskedOrAwaited(trigger: Trigger): boolean {
  return trigger === 'asked' || trigger === 'awaited';
}

/** The `Read` of the model whose load this call is, if the call is a load. */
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
