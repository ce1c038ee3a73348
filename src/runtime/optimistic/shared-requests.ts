import type { Call } from '../engine/call';
import type { Parent } from '../engine/job';
import { workOf } from '../engine/nesting';
import { listen } from '../engine/seams';
import { entryOf, isSameList } from '../support/values';

// A write that only gets an older call's outcome, as under `@coalesce` or `follow`, has not been sent itself.

/** For each write: the call whose request answers it, which may be its own. Undefined if a stored outcome does. */
const sentBy = new WeakMap<Call, Call | undefined>();
/** For each write: the newer ones that have joined its request. */
const followers = new WeakMap<Call, Set<Call>>();

function noteBorrowing(call: Call, leader: Call | undefined): void {
  if (!sentBy.has(call)) return;
  // A newer call's write stands for this one, and so does the same write by another instance.
  const isAsGood =
    leader &&
    (leader.id > call.id || (leader.registration.ledger !== call.registration.ledger && isSameList(leader.args, call.args)));
  sentBy.set(call, isAsGood ? call : leader);
  if (leader && !isAsGood) entryOf(followers, leader, () => new Set()).add(call);
}

function noteStart(call: Call, runner: Call): void {
  if (runner.id >= call.id && sentBy.has(call)) sentBy.set(call, call);
}

/** Call it before the policies beneath `@optimistic` get the call. */
export function watchSending(call: Call): void {
  listen('onBorrow', noteBorrowing);
  listen('onStart', noteStart);
  sentBy.set(call, call);
}

export function callThatSent(call: Call): Call | undefined {
  return sentBy.get(call);
}

/** A call for which the request of this one goes on, although this one has been cancelled or has timed out. */
export function followerStillWaiting(call: Call): Call | undefined {
  const all = followers.get(call);
  for (const follower of all ?? []) {
    const goesOn = (workOf(follower) as Parent[]).some(({ wanted }) => wanted);
    if (follower.phase !== 'settled' && callThatSent(follower) === call && goesOn) return follower;
    all!.delete(follower);
  }
  return undefined;
}
