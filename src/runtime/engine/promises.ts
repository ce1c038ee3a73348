import { actApart } from '../reactive/act';
import { AddFields } from '../support/add-fields';
import { BY_CANCEL, cancellation, causeOf } from '../support/causes';
import { safely } from '../support/errors';
import { trampoline } from '../support/trampoline';
import { isObject } from '../support/values';
import type { Call } from './call';

/** What is left on the promise of a settled call, which must not keep the instance and the arguments. */
export interface Remains {
  readonly asOf: number;
  /** The failure or cancellation that it resolved in spite of. */
  readonly swallowed?: { error: unknown };
}

/**
 * Links a promise to its call through a private field on the promise itself.
 * Unlike a property it is invisible, and it costs a fraction of a `WeakMap` entry.
 */
export class Stamp extends AddFields {
  #call: Call | Remains;

  constructor(promise: Promise<unknown>, call: Call) {
    super(promise);
    this.#call = call;
  }

  /** Undefined unless the object is the promise of a toolkit call. */
  static on(value: object): Call | Remains | undefined {
    return #call in value ? value.#call : undefined;
  }

  static unsettledCallOf(value: object): Call | undefined {
    const call = Stamp.on(value);
    return call && 'cancel' in call ? call : undefined;
  }

  static close(promise: object, remains: Remains): void {
    (promise as Stamp).#call = remains;
  }
}

/** Whether the value is a toolkit call, or has `cancel()` as a MobX flow does. */
export function isCancellable(value: unknown): value is object {
  const promise = value as { then?: unknown; cancel?: unknown } | undefined;
  return typeof promise?.then === 'function' && (!!Stamp.on(promise) || typeof promise.cancel === 'function');
}

/** Cancels the value if it can be, on behalf of a run that was aborted for `reason`. */
export function cancelPromise(value: unknown, reason?: unknown): void {
  if (!isCancellable(value)) return;
  if (!Stamp.on(value)) safely(() => (value as { cancel(): void }).cancel());
  const call = Stamp.unsettledCallOf(value);
  const cause = { ...causeOf(reason), text: 'its caller was cancelled', isNamed: false };
  if (call) trampoline(() => call.abandon(cancellation(call.label, cause)));
}

/** Cancels the very call, or flow, whose promise this is. */
export function cancelCall(promise: object): void {
  if (Stamp.on(promise)) Stamp.unsettledCallOf(promise)?.cancel(BY_CANCEL);
  else cancelPromise(promise);
}

/** Gives a call's promise the `cancel()` that a MobX flow has, and that a flow calls on what it has yielded. */
export function addCancel(promise: Promise<unknown>): void {
  Object.assign(promise, { cancel: () => actApart(cancelCall, promise) });
}

/** The failure or cancellation that a settled call resolved in spite of. */
export function swallowedBy(value: unknown): { error: unknown } | undefined {
  const remains = isObject(value) ? Stamp.on(value) : undefined;
  return remains && 'swallowed' in remains ? remains.swallowed : undefined;
}
