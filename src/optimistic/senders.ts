import type { Call } from '../engine/call';
import { listen } from '../engine/seams';
import { isSameList } from '../support/values';

// A write that only gets an older call's outcome, as under `follow`, has not been sent itself.

/** The writes that are watched, each with whether it is unsent so far. */
const unsent = new WeakMap<Call, boolean>();

function noteBorrowing(call: Call, leader: Call | undefined): void {
  if (!unsent.has(call)) return;
  // The same write by another instance will do for this one too.
  unsent.set(
    call,
    !leader || (leader.id < call.id && (leader.entry.ledger === call.entry.ledger || !isSameList(leader.args, call.args))),
  );
}

function noteStart(call: Call, runner: Call): void {
  if (runner.id >= call.id && unsent.has(call)) unsent.set(call, false);
}

/** Call it before the policies beneath `@optimistic` get the call. */
export function watchSending(call: Call): void {
  listen('onBorrow', noteBorrowing);
  listen('onStart', noteStart);
  unsent.set(call, false);
}

export function wasSent(call: Call): boolean {
  return !unsent.get(call);
}
