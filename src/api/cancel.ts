import { CancelledError, misuse } from '../support/errors';
import { lenientKeyOf, type Key } from '../support/keys';
import { aFunction, check } from '../support/options';
import { hasMethod } from '../support/values';
import { act, context } from '../reactive/act';
import type { Call } from '../engine/call';
import type { Forgetting } from '../engine/policy';
import { cancelPromise, isCancellable } from '../engine/promises';
import { reactivity } from '../reactive/framework';
import { keyFor, stepsOf, type Step } from '../engine/route';
import { select, selectKey, trackersOf } from './select';
import type { Tracker } from '../state/ledger';
import type { HasMember, PrivateName, WrappedFunction } from './types';

function cancelCalls(trackers: Tracker[], only?: { key: Key }): void {
  // Listed first, so that calls which hooks and abort handlers make meanwhile are left alone.
  const calls = trackers.flatMap((tracker): Call[] =>
    only ? [...(tracker.slots.get(only.key)?.unsettled ?? [])] : tracker.unsettled.toArray().map((entry) => entry.call),
  );
  if (!calls.length) return;
  const error = new CancelledError();
  for (const call of calls) call.settle(false, error);
}

function rememberingSteps(trackers: Tracker[]): Step[] {
  return trackers.flatMap(stepsOf).filter((step) => step.lanes?.common.forget);
}

function forgetting(step: Step, instance: object, args: unknown[]): Forgetting {
  const start = lenientKeyOf(args);
  try {
    return { start, key: keyFor(step, instance, args) };
  } catch (error) {
    // A `key` function need not cope with only the first of its arguments.
    if (args.length >= (step.layer.key?.length ?? 0)) throw error;
    return { start, key: Symbol() };
  }
}

/** Cancels one call, or the unsettled calls of a wrapped function, a target, a member or a key. */
export function cancel(wrapped: WrappedFunction, key?: unknown): void;
export function cancel(targetOrPromise: object, name?: PrivateName, key?: unknown): void;
export function cancel<T extends HasMember<K>, K extends keyof T>(target: T, name: K | undefined, key?: unknown): void;
export function cancel(target: object, ...args: unknown[]): void {
  if (hasMethod(target, 'then') && !args.length) {
    if (!isCancellable(target))
      misuse('cancel', 'this is not the promise that a tracked call returned; `then` and `async` make new ones');
    return act(cancelPromise, target);
  }
  const selection = select('cancel', target, args);
  act(cancelCalls, trackersOf(selection), selectKey('cancel', selection));
}

/** Cancels, and forgets the value, the error, the progress and the cache. */
export function reset(target: object, name?: PrivateName): void;
export function reset<T extends HasMember<K>, K extends keyof T>(target: T, name: K | undefined): void;
export function reset(target: object, name?: unknown): void {
  const trackers = trackersOf(select('reset', target, [name]));
  act(() => {
    for (const step of rememberingSteps(trackers)) step.lanes?.common.forget?.();
    for (const tracker of trackers) {
      tracker.valueId = 0;
      tracker.value = tracker.progress = undefined;
      tracker.failure = undefined;
      tracker.cells.touchAll();
    }
    cancelCalls(trackers);
  });
}

/** Drops the cached entries whose arguments start with these, or all entries. One still in flight is neither stored nor joined. */
export function invalidate<F extends WrappedFunction>(wrapped: F, ...args: Partial<Parameters<F>>): void;
export function invalidate(target: object): void;
export function invalidate(target: object, name: PrivateName, ...args: unknown[]): void;
export function invalidate<T extends HasMember<K>, K extends keyof T>(target: T, name: K, ...args: unknown[]): void;
export function invalidate(target: object, ...args: unknown[]): void {
  const selection = select('invalidate', target, args);
  const { owner, named, rest } = selection;
  const steps = rememberingSteps(trackersOf(selection));
  if (named && !steps.length) misuse('invalidate', `${named[0].label} has no @cache`);
  act(() => {
    for (const step of steps) step.lanes?.common.forget?.(rest.length ? forgetting(step, owner.target, rest) : undefined);
  });
}

/** Makes the calls that `call` starts skip the cache, and store their results. */
export function fresh<T>(call: () => T): T {
  check('fresh', 'its argument', call, aFunction);
  function callFresh(): T {
    const outer = context.fresh;
    context.fresh = true;
    try {
      return call();
    } finally {
      context.fresh = outer;
    }
  }
  // Reactions are held back until afterwards, so that their calls are their own.
  return reactivity ? reactivity.batch(callFresh) : callFresh();
}
