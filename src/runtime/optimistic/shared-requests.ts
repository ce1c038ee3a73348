import type { Call } from '../engine/call';
import type { Parent } from '../engine/job';
import { workOf } from '../engine/nesting';
import { listen } from '../engine/seams';
import { entryOf, isSameList } from '../support/values';

// Under `@coalesce` or a policy's `follow` option, a call may succeed with an older call's result, without a request of its own.
// Its optimistic changes never reached the server then, and must be rolled back. This file tracks which call's request answers
// each write.

/**
 * For each `@optimistic` call: the call whose request to the server answers it. That is the call itself if its change counts as
 * sent, even by another call, and undefined if a stored result answers it, as from a cache.
 */
const sentBy = new WeakMap<Call, Call | undefined>();
/** For each call: the newer `@optimistic` calls that have joined its run, and so have sent nothing of their own. */
const followers = new WeakMap<Call, Set<Call>>();

function noteBorrowing(call: Call, leader: Call | undefined): void {
  if (!sentBy.has(call)) return;
  // The call counts as sent in two cases. The leader is newer, as when `@debounce` sends only the last text, which includes the
  // earlier edits. Or the leader is a call on another instance with the same arguments, and so sends the very same write.
  const countsAsSent =
    leader &&
    (leader.id > call.id || (leader.registration.ledger !== call.registration.ledger && isSameList(leader.args, call.args)));
  sentBy.set(call, countsAsSent ? call : leader);
  if (leader && !countsAsSent) entryOf(followers, leader, () => new Set()).add(call);
}

function noteStart(call: Call, runner: Call): void {
  if (runner.id >= call.id && sentBy.has(call)) sentBy.set(call, call);
}

/** Starts to track whose request answers this call. It must run before the policies beneath `@optimistic` get the call. */
export function watchSending(call: Call): void {
  listen('onBorrow', noteBorrowing);
  listen('onStart', noteStart);
  sentBy.set(call, call);
}

export function callThatSent(call: Call): Call | undefined {
  return sentBy.get(call);
}

/**
 * Finds a call that has joined this call's request and still waits for it. The request then goes on even though this call has
 * been cancelled or has timed out, so this call's changes must stay for now.
 */
export function followerStillWaiting(call: Call): Call | undefined {
  const all = followers.get(call);
  for (const follower of all ?? []) {
    const goesOn = (workOf(follower) as Parent[]).some(({ wanted }) => wanted);
    if (follower.phase !== 'settled' && callThatSent(follower) === call && goesOn) return follower;
    all!.delete(follower);
  }
  return undefined;
}
