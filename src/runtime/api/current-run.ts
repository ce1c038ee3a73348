import { isGenerator } from '../engine/generator';
import { cancelPromise } from '../engine/promises';
import { currentScope, promiseOf, type Run } from '../engine/run';
import { seams } from '../engine/seams';
import { wrappedFunctions } from '../engine/stack';
import { actApart } from '../reactive/act';
import { nameOf } from '../selection/select';
import { emit } from '../state/emit';
import { classInfoOf, FIELD_CURES, hiddenFieldAdvice, labelOf, type MemberName } from '../state/member';
import type { Progress, Tally } from '../state/tally';
import { targetStateOf } from '../state/target';
import { byNewerCall, cancellation } from '../support/causes';
import { startTimer } from '../support/clock';
import { isCancellation, misuse } from '../support/errors';
import { firstValueOf, isValueSource, type Observer } from '../support/first-value';
import { aDelay, check, type Rule } from '../support/options';
import { abortWith } from '../support/signals';
import { entryOf, isObject, noop, rawOf, show, type AnyFunction } from '../support/values';
import type { MemberValue, Outcome, PrivateName } from './types';

/** RxJS's last signature of `subscribe` takes a function, and other libraries' an observer. */
export type Guarded<T> = 0 extends 1 & T
  ? unknown
  : T extends PromiseLike<unknown>
    ? Outcome<T>
    : T extends { subscribe(observer: infer Taken): unknown }
      ? NonNullable<Taken> extends ((value: infer V) => void) | Observer<infer V>
        ? V
        : unknown
      : Outcome<T>;

/** A body's handle on its own run. Its functions need no `this`. */
export interface RunTracker {
  /** Aborted on cancellation or timeout, never on success. */
  readonly signal: AbortSignal;
  /** 1, and higher under `@retry`. */
  readonly attempt: number;
  /** False once the run is aborted, or a newer call of the member (and key) has started or joined another run. */
  isRunStillLatest(this: void): boolean;
  /** Throws `CancelledError` unless the run is still the latest. */
  throwCancelationIfRunNotLatest(this: void): void;
  /**
   * The promise's outcome or the observable's first value, or a rejection as soon as the run is aborted.
   * A toolkit call or flow is cancelled with the run, and an observable unsubscribed from.
   */
  guard<T>(this: void, promise: T): Promise<Guarded<T>>;
  /** A delay that aborts with the run. */
  sleep(this: void, ms: number): Promise<void>;
  /** Shows in `stateOf().progress`. */
  progress(this: void, done: number, total: number): void;
}

const anAmount: Rule = [aDelay[0], 'a number from 0'];
/** Only for the runs whose bodies have asked for one. */
export const trackers = new WeakMap<Run, RunTracker>();

/** Whether no newer call of the member and key has started a body, or joined another call's. */
function isLatest({ isAborted, request: { call } }: Run): boolean {
  const { ledger, peers, ofKey } = call.registration;
  // A key's tally is freed when its calls have ended, and a later call is then in a new one.
  const tallies = [peers, (ofKey && ledger.keys!.get(ofKey.tally.key)) ?? peers];
  return !isAborted && tallies.every(({ startedId, runnerId }) => startedId <= call.id || runnerId === call.id);
}

function showProgress(tally: Tally, progress: Progress): void {
  if (tally.progress?.done !== progress.done || tally.progress.total !== progress.total) tally.progress = progress;
  tally.touch();
}

/** Waits for `promise`, unless the run is aborted first, which calls `stop`. */
function untilAborted<T>(run: Run, promise: T, stop: (reason: unknown) => void): Promise<Awaited<T>> {
  let abort: (reason: unknown) => void = noop;
  const guarded = new Promise<Awaited<T>>((resolve, reject) => {
    abort = reject;
    const onError = (error: unknown): void => {
      withdraw();
      if (run.isAborted) run.drop(error);
      if (isCancellation(error)) guarded.catch(noop);
      reject(error);
    };
    actApart(() => run.waitFor(promise, (value) => (withdraw(), resolve(value as Awaited<T>)), onError));
  });
  const withdraw = run.onAbort((reason) => {
    guarded.catch(noop);
    abort(reason);
    stop(reason);
  });
  return guarded;
}

function toPromise(run: Run, given: unknown): unknown {
  if (isGenerator(given)) return actApart(() => promiseOf(run, given));
  // An observable does its work when it is subscribed to, which an aborted run no longer wants.
  if (!isValueSource(given) || run.isAborted) return given;
  return firstValueOf(given, `guard in ${run.label}: the observable completed without a value`);
}

function reportProgress(run: Run, done: number, total: number): void {
  const { call } = run.request;
  check(`progress in ${call.label}`, 'done', done, anAmount);
  check(`progress in ${call.label}`, 'total', total, anAmount);
  if (run.isAborted || run.isFinished) return;
  const progress = run.progress?.done === done && run.progress.total === total ? run.progress : { done, total };
  actApart(() => {
    run.progress = progress;
    seams.onActivity?.(run);
    seams.onProgress?.(run);
    for (const registration of call.registration.all) {
      if (!registration.isForgotten) for (const tally of [registration.ledger, registration.peers]) showProgress(tally, progress);
    }
    emit?.(call, 'progress', progress);
  });
}

function createTracker(run: Run): RunTracker {
  let signal: AbortSignal | undefined;
  return {
    attempt: run.request.attempt,
    // Made on demand: a controller costs several times as much as a whole call.
    get signal() {
      if (!signal) {
        const controller = new AbortController();
        signal = controller.signal;
        run.onAbort((reason) => abortWith(controller, reason));
      }
      return signal;
    },
    isRunStillLatest: () => isLatest(run),
    throwCancelationIfRunNotLatest() {
      if (!isLatest(run))
        throw isCancellation(run.reason)
          ? run.reason
          : cancellation(run.label, {
              ...(run.isAborted ? { text: 'its run was aborted' } : byNewerCall()),
              thrownBy: run.request.call.id,
            });
    },
    guard<T>(given: T) {
      const promise = toPromise(run, given);
      return untilAborted(run, promise, (reason) => cancelPromise(promise, reason)) as Promise<Guarded<T>>;
    },
    sleep(ms) {
      check(`sleep in ${run.request.call.label}`, 'ms', ms, aDelay);
      let stop = noop;
      return untilAborted(run, new Promise<void>((resolve) => (stop = startTimer(ms, resolve))), stop);
    },
    progress: (done, total) => reportProgress(run, done, total),
  };
}

const BEFORE_AWAIT = "call it in the body of a decorated member, before the body's first await, and keep the result";

/**
 * Gives the tracker of the body that is running, with its abort `signal`, `guard`, `sleep` and `progress`.
 *
 * Watch out: call it before the body's first `await`, and keep the result. After a plain `await`, it throws.
 *
 * @example
 * const showTitle = latestOnly(async (id: number) => {
 *   const run = currentRun();
 *   const book = await run.guard(api.book(id, run.signal)); // throws as soon as the call is cancelled
 *   document.title = book.title;
 * });
 */
export function currentRun(): RunTracker {
  const run =
    currentScope()?.run ??
    misuse('currentRun', `${BEFORE_AWAIT}. For a field compiled with useDefineForClassFields, ${FIELD_CURES}`);
  return entryOf(trackers, run, () => createTracker(run));
}

/**
 * Gives the same tracker as `currentRun()`, and also checks that the running body is that of this member.
 *
 * Watch out: call it before the body's first `await`, and keep the result. After a plain `await`, it throws.
 *
 * >```ts
 * >@latestOnly()
 * >async search(text: string): Promise<Book[]> { return api.search(text, getCurrentRunTracker(this, 'search').signal); }
 * >```
 *
 * @example
 * // A helper for the body of search to call.
 * const signalOfSearch = () => getCurrentRunTracker(vm, 'search').signal;
 */
export function getCurrentRunTracker(target: object, member?: PrivateName | MemberValue): RunTracker;
// By name alone: to look at the member's type would make a circle when its result comes from the tracker.
export function getCurrentRunTracker<T extends object>(target: T, name: keyof T): RunTracker;
export function getCurrentRunTracker(target: object, member?: unknown): RunTracker {
  const where = 'getCurrentRunTracker';
  if (!isObject(target)) misuse(where, `the target must be an object, not ${show(target)}`);
  const name = isObject(member) ? nameOf(where, targetStateOf(target), member) : member;
  const wrapped = wrappedFunctions.get(target as AnyFunction)?.ledger;
  const call = currentScope()?.run?.request.call;
  for (const { ledger } of call?.registration.all ?? []) {
    if (ledger === wrapped || (ledger.owner.target === rawOf(target) && ledger.member.name === name)) return currentRun();
  }

  const label = wrapped?.label ?? labelOf(target, name as MemberName);
  if (
    classInfoOf(target)
      .members.find((each) => each.name === name)
      ?.isAdopted?.(target) === false
  ) {
    misuse(where, hiddenFieldAdvice(label));
  }
  if (!call) misuse(where, `no body of ${label} is running; ${BEFORE_AWAIT}`);
  const running = call.label === label ? `${label} of another instance` : call.label;
  return misuse(
    where,
    `asked for ${label}, but the running body is ${running}; pass the body's own target and name, or use currentRun()`,
  );
}
