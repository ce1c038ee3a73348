import type { Member } from '../state/member';
import { afterPromiseChains } from '../support/microtasks';
import { isObject, type AnyFunction } from '../support/values';
import type { Call } from './call';
import { lastCallId } from './ids';
import type { Run } from './run';

// The one record of who has heard of an error, and of whose rejection has to be handled.

/** One thing that went wrong, however many calls share it or pass it up. An app may throw one error object for many. */
export interface Failure {
  readonly error: unknown;
  /** The member that it began in. */
  readonly member: Member;
  /** The `onError` functions that have been told. */
  readonly heardBy: Set<AnyFunction>;
  /** Whether a handler of `handleErrors` has been told. */
  isHandled?: boolean;
  /** The ids of the calls that only share another call's run. Nobody has to handle their rejections. */
  readonly sharers: Set<number>;
  /** The id of the newest call that has failed with it. */
  newestId: number;
  /** While the error is still travelling up promise chains: the id of the newest call when it began. Then 0. */
  reachesUpTo: number;
  /** The id of the last call that must finish and has rejected with it. */
  mustFinishId?: number;
}

/** The last failure that each error object stood for. */
const byError = new WeakMap<object, Failure>();
const byCall = new WeakMap<Call, Failure>();
/** For each call: the last failure of a call that was nested in its body. */
const ofNested = new WeakMap<Call, Failure>();
/** Stands in `byError` for an error that is no object. */
const PRIMITIVE = {};

/**
 * The failure that a call has, or is about to have. After a plain `await` nothing tells what its body waited for. So the call
 * counts as passing a failure up if a newer call has had the same error, or if a call of another member had it a moment ago.
 */
export function failureOf(call: Call, error: unknown): Failure {
  const { id } = call;
  const { member } = call.registration.ledger;
  const own = byCall.get(call);
  if (own && Object.is(own.error, error)) return own;
  const nested = ofNested.get(call);
  if (nested && Object.is(nested.error, error)) return giveFailure(call, nested);
  const last = byError.get(error as object);
  if (last && (last.newestId >= id || (last.member !== member && last.reachesUpTo >= id))) return giveFailure(call, last);
  const failure: Failure = { error, member, heardBy: new Set(), sharers: new Set(), newestId: id, reachesUpTo: lastCallId };
  if (isObject(error)) byError.set(error, failure);
  afterPromiseChains(() => (failure.reachesUpTo = 0));
  return giveFailure(call, failure);
}

/** Makes this the failure that the call has, or is about to have. */
export function giveFailure(call: Call, failure: Failure): Failure {
  failure.newestId = Math.max(failure.newestId, call.id);
  byCall.set(call, failure);
  return failure;
}

/** A call has failed that these runs are known to wait for. If one of them throws the same error, it has passed that failure up. */
export function noteNestedFailure(callers: Run[], failure: Failure): void {
  for (const { request } of callers) ofNested.set(request.call, failure);
}

/** Gives a call the failure of another, whose caller is the one to handle it. */
export function shareFailure(call: Call, failure: Failure): void {
  giveFailure(call, failure).sharers.add(call.id);
}

/** The call will try again, and so never rejects with this error. If it was the one to be handled for a shared run, the next call is. */
export function passOnSharedFailure(call: Call, error: unknown): void {
  const failure = byCall.get(call);
  if (!failure || !Object.is(failure.error, error) || failure.sharers.has(call.id)) return;
  const [next] = failure.sharers;
  failure.sharers.delete(next);
}

/** Notes that a call which must finish rejects, so that `mustFinishFailure` finds its failure by the error alone. */
export function noteMustFinishFailure(call: Call, error: unknown): void {
  const failure = failureOf(call, error);
  if (!failure.sharers.has(call.id) || !failure.mustFinishId) failure.mustFinishId = call.id;
  byError.set(isObject(error) ? error : PRIMITIVE, failure);
}

/** Whether the call had this failure other than by passing it up: it began in the call's member, or the call only shares it. */
export function hasFirstHand(call: Call, failure: Failure): boolean {
  return byCall.get(call) === failure && (failure.member === call.registration.ledger.member || failure.sharers.has(call.id));
}

/** The failure that this error stands for, if a call that must finish has rejected with it, and is no older than `caller`. */
export function mustFinishFailure(error: unknown, caller: Call): Failure | undefined {
  const failure = byError.get(isObject(error) ? error : PRIMITIVE);
  return failure && failure.error === error && (failure.mustFinishId ?? 0) >= caller.id ? failure : undefined;
}

/** Whether a handler of `handleErrors` has heard of the last failure that this error stood for. */
export function isHandled(error: unknown): boolean {
  return !!byError.get(error as object)?.isHandled;
}
