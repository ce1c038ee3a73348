import { currentRun, type RunTracker } from '../api/current-run';
import { stateOf } from '../api/state-of';
import { track as trackAs, WrapperMember } from '../decorating/wrappers';
import { actForCaller } from '../engine/scope';
import { Watchable } from '../reactive/cells';
import { framework } from '../reactive/framework';
import { startTimer } from '../support/clock';
import { aggregate, misuse, report, safely } from '../support/errors';
import { aDelay, aFunction, check, type Rule } from '../support/options';
import { hasMethod, isFunction, noop, show, type AnyFunction } from '../support/values';

interface GroupEvents {
  progress: { at: number; total: number };
  error: unknown;
  end: void;
}

type Listen = <E extends keyof GroupEvents>(event: E, listener: (payload: GroupEvents[E]) => void) => ProgressGroup;

/** What `progressGroup` returns. Call it with a promise or a callback to add a task. */
export interface ProgressGroup {
  /** Adds a task that is done when the promise settles, and returns the promise. */
  <P extends PromiseLike<unknown>>(promise: P): P;
  /** Adds a task that is done when the returned function is first called. */
  <F extends AnyFunction = () => void>(callback?: F): F;
  /**
   * Adds a task, and returns a Node-style callback that completes it. If that gets an error as its first argument, the group
   * reports the error and skips `callback`. Otherwise `callback` gets the remaining arguments.
   */
  errorFirst<A extends unknown[] = unknown[]>(callback?: (...args: A) => unknown): (error: unknown, ...args: A) => void;
  /**
   * Says that all tasks have been added, and resolves when they are done. Rejects with an `AggregateError` if tasks failed while
   * no `'error'` listener was attached.
   */
  go(onEnd?: () => void): Promise<void>;
  /** Adds a listener for `'progress'`, `'error'` or `'end'`, and returns the group. */
  on: Listen;
  /** Adds a listener for the next such event only, and returns the group. */
  once: Listen;
  /** Removes a listener, and returns the group. */
  off: Listen;
  /** How many tasks are done. */
  readonly at: number;
  /** How many tasks have been added. */
  readonly total: number;
}

const anEvent: Rule = [(value) => value === 'progress' || value === 'error' || value === 'end', "'progress', 'error' or 'end'"];

/**
 * Counts a batch of promises and callbacks to its end. `'progress'` fires after each task, or with `intervalMs`, at that
 * interval.
 *
 * Watch out: the group ends only after you have called `go()`, which says that all tasks are added.
 *
 * @example
 * const group = progressGroup().on('progress', ({ at, total }) => console.log(`${at} of ${total}`));
 * for (const id of [1, 2, 3]) void group(api.book(id));
 * await group.go();
 */
export function progressGroup(intervalMs = 0): ProgressGroup {
  check('progressGroup', 'intervalMs', intervalMs, aDelay);
  const counts = new Watchable();
  const unheard: unknown[] = [];
  let listeners: { event: keyof GroupEvents; listener: AnyFunction; isOnce: boolean }[] = [];
  let at = 0;
  let total = 0;
  let isComplete = false;
  /** Whether the group has ended or has been cancelled. `hasEnded` is true only if it has ended. */
  let isOver = false;
  let hasEnded = false;
  let stopTimer: (() => void) | undefined;
  let run: RunTracker | undefined;
  let ended: Promise<unknown> | undefined;
  let finish = noop;

  // The whole batch runs as one tracked call, from its first task to its end, so `isBusy`, `stateOf` and `cancel` work on the
  // group.
  const begin = trackAs(
    function* () {
      run = currentRun();
      try {
        yield new Promise<void>((resolve) => (finish = resolve));
      } finally {
        close();
        if (run.signal.aborted) unheard.splice(0).forEach(report);
      }
      if (unheard.length) throw aggregate(unheard, `progressGroup: ${unheard.length} of ${total} tasks failed`);
    },
    new WrapperMember('tasks', {}),
    group,
  );

  function emit(event: keyof GroupEvents, payload?: unknown): boolean {
    const due = listeners.filter((entry) => entry.event === event);
    listeners = listeners.filter((entry) => !(entry.isOnce && entry.event === event));
    for (const { listener } of due) safely(listener, payload);
    return due.length > 0;
  }

  function fail(error: unknown): void {
    if (emit('error', error)) return;
    if (isOver) report(error);
    else unheard.push(error);
  }

  function close(): void {
    isOver = true;
    keepPace();
  }

  /**
   * Starts or stops the timer for `intervalMs`. It runs only while some task is unfinished, so that a group whose `go` is never
   * called cannot keep a Node process alive.
   */
  function keepPace(): void {
    if (isOver || at === total) stopTimer = void stopTimer?.();
    else if (intervalMs) {
      stopTimer ??= startTimer(intervalMs, () => {
        stopTimer = undefined;
        keepPace();
        emit('progress', { at, total });
      });
    }
  }

  function count(added: number, done: number): void {
    actForCaller(() => {
      total += added;
      at += done;
      counts.touch();
      ended ??= begin();
      run?.progress(at, total);
      keepPace();
    });
  }

  function endIfDone(): void {
    if (isOver || !isComplete || at < total) return;
    close();
    if (intervalMs && total) emit('progress', { at, total });
    hasEnded = true;
    emit('end');
    finish();
  }

  function track(callback: AnyFunction): AnyFunction {
    if (isOver) misuse('progressGroup', 'the group has ended, and takes no more tasks');
    let isDone = false;
    count(1, 0);
    return function (this: unknown, ...args) {
      try {
        return callback.apply(this, args);
      } catch (error) {
        return fail(error);
      } finally {
        if (!isDone) {
          isDone = true;
          count(0, 1);
          if (!intervalMs && !isOver) emit('progress', { at, total });
          endIfDone();
        }
      }
    };
  }

  function group(task: unknown = noop): unknown {
    if (isFunction(task)) return track(task);
    if (!hasMethod(task, 'then')) misuse('progressGroup', `a task must be a callback or a promise, not ${show(task)}`);
    const settle = track((ok: boolean, error: unknown) => ok || fail(error));
    task.then(
      () => settle(true),
      (error: unknown) => settle(false, error),
    );
    return task;
  }

  function listen(isOnce: boolean) {
    return (event: keyof GroupEvents, listener: AnyFunction): unknown => {
      check('progressGroup', 'the event', event, anEvent);
      check('progressGroup', 'the listener', listener, aFunction);
      listeners.push({ event, listener, isOnce });
      if (event === 'error' && !isOver) unheard.splice(0).forEach(fail);
      return group;
    };
  }

  const [readAt, readTotal] = [() => at, () => total];
  // Asking for the state registers the group as a target, so that `isBusy(group)` works even before the first task is added.
  stateOf(begin);
  framework.markTarget?.(group);
  Object.defineProperties(group, {
    at: { get: () => counts.read(readAt) },
    total: { get: () => counts.read(readTotal) },
  });
  return Object.assign(group, {
    errorFirst(callback: AnyFunction = noop) {
      check('progressGroup', 'the callback', callback, aFunction);
      return track(function (this: unknown, error: unknown, ...args: unknown[]) {
        return error ? fail(error) : callback.apply(this, args);
      });
    },
    go(onEnd?: () => void) {
      if (onEnd !== undefined) listen(true)('end', onEnd);
      if (hasEnded) void Promise.resolve().then(() => safely(onEnd));
      isComplete = true;
      count(0, 0);
      // Check for the end in a microtask: if all tasks are done already, a listener added right after `go()` must still get
      // `'end'`.
      void Promise.resolve().then(endIfDone);
      return ended;
    },
    on: listen(false),
    once: listen(true),
    off(event: keyof GroupEvents, listener: AnyFunction) {
      listeners = listeners.filter((entry) => entry.event !== event || entry.listener !== listener);
      return group;
    },
  }) as unknown as ProgressGroup;
}
