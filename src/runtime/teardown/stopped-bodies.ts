import type { Call } from '../engine/call';
import { lastCallId } from '../engine/ids';
import type { Run } from '../engine/run';
import { listen } from '../engine/seams';
import { readOf } from '../reads/read';
import { lastOwnerOf } from '../state/family';
import type { TargetState } from '../state/target';

// A body that was stopped still runs its `finally` blocks, and may await in them. A form that saves there after a `drain` has ended
// would send the last user's draft with the next user's token.

/** For each target that was drained: the id of the newest call when its last drain ended. */
const drainedAt = new WeakMap<TargetState, number>();
/** How many drains have ended in the whole app. */
export let drainCount = 0;
/** For each target that was drained: the `drainCount` just after its last drain. */
const lastDrains = new WeakMap<TargetState, number>();

/** Whether a drain of the target, or of one of its present or former owners, has ended since `drainCount` was `count`. */
export function wasDrainedSince(target: TargetState, count: number): boolean {
  let state: TargetState | undefined = target;
  while (state && (lastDrains.get(state) ?? 0) <= count) state = lastOwnerOf(state);
  return !!state;
}

export function refusalAfterDrain(call: Call, caller: Call): Error {
  return new Error(`${call.label} was refused, because ${caller.label} is from before drain()`);
}

function isFromBeforeDrain({ id, registration }: Call): boolean {
  let state: TargetState | undefined = registration.ledger.owner;
  while (state && (drainedAt.get(state) ?? 0) < id) state = lastOwnerOf(state);
  return !!state;
}

/** For each call that such a body has made after the drain, directly or through other calls: that body's call. */
const lateCalls = new WeakMap<Call, Call>();

function refuseLateWrite({ isAborted, request: { call: caller } }: Run, call: Call): void {
  const stopped = isAborted && isFromBeforeDrain(caller) ? caller : lateCalls.get(caller);
  // A load counts as nested in a stopped body that still awaits the model. But that load is the next user's, so let it go.
  if (!stopped || call.phase !== 'announcing' || readOf(call)) return;
  if (call.route.isWrite) call.settle(false, refusalAfterDrain(call, stopped));
  else lateCalls.set(call, stopped);
}

/** From now on, the stopped bodies of this tree's calls so far can start no write. */
export function refuseWritesOfStoppedBodies(root: TargetState): void {
  drainedAt.set(root, lastCallId);
  lastDrains.set(root, ++drainCount);
  listen('onNested', refuseLateWrite);
}
