import type { Counted } from '../state/entry';
import type { Member } from '../state/member';
import { afterPromiseChains } from '../support/microtasks';
import { isObject, type AnyFunction } from '../support/values';

export interface Failing extends Counted {
  isEchoOf(error: unknown): boolean;
}

/** One thing that went wrong, however many calls share it or pass it up. An app may throw one error object for many. */
interface Failure {
  /** The member that it began in. */
  readonly member: Member;
  readonly heardBy: Set<AnyFunction>;
  /** The newest call that has failed with it. */
  newestId: number;
  /** While it is still travelling up promise chains: the newest call that there was when it began. Then 0. */
  reachesUpTo: number;
}

/** The last failure that each error object stood for. */
const failures = new WeakMap<object, Failure>();

/**
 * A call fails. After a plain `await` nothing tells what its body waited for, so it counts as passing a failure up if a newer
 * call has had the same error, or if a call of another member has had it a moment ago, while this one was underway.
 */
export function noteFailure(call: Failing, error: unknown, lastId: number): void {
  if (!isObject(error)) return;
  const { id } = call;
  const { member } = call.entry.ledger;
  const last = failures.get(error);
  if (last && (call.isEchoOf(error) || last.newestId >= id || (last.member !== member && last.reachesUpTo >= id))) {
    last.newestId = Math.max(last.newestId, id);
    return;
  }
  const failure: Failure = { member, heardBy: new Set(), newestId: id, reachesUpTo: lastId };
  failures.set(error, failure);
  afterPromiseChains(() => (failure.reachesUpTo = 0));
}

/** Whether this `onError` has yet to hear of the call's failure. From now on it has. */
export function isNewTo(onError: AnyFunction, error: unknown, call: Failing): boolean {
  const heardBy = failures.get(error as object)?.heardBy;
  return heardBy ? !heardBy.has(onError) && !!heardBy.add(onError) : !call.isEchoOf(error);
}
