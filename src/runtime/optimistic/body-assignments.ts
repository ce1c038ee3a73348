import type { Call } from '../engine/call';
import { CallFinder } from '../engine/nesting';
import type { Run } from '../engine/run';
import { seams } from '../engine/seams';
import { safely } from '../support/errors';
import { entryOf } from '../support/values';
import type { History } from './history';
import type { Write } from './write';

// A write's body may store the server's answer itself, as in `post.text = await api.save(text)`. That assignment must not hide
// the optimistic change of a newer call. A generator or `@stoppable` body runs in steps, from one pause to the next, so this
// file can tell which call made an assignment: it checks for assignments just before each step, and again just after.

/** A property, signal or collection that has optimistic changes, and that the app may also assign to directly. */
export interface Watched {
  /** Checks whether the app has assigned to it since the last check, and updates its undo history if so. */
  detectAssignments(): void;
}

const writeCalls = /* @__PURE__ */ new CallFinder((call) => call.route.isWrite);
const writesByCall = new WeakMap<Call, Write[]>();
/**
 * The `@optimistic` writes in which the generator step that is executing now is nested, its own included. Empty outside such a
 * step.
 */
let executingWrites: Write[] = [];
let unsettledCount = 0;

/** The properties for which MobX has reported an assignment that their undo history has not processed yet. */
export const reportedAssignments = new Set<Watched>();

/** The unsettled `@optimistic` writes whose own body is this run, or in whose body this run's call is nested, at any depth. */
export function writesAbove(run: Run | undefined): Write[] {
  return run && unsettledCount ? writeCalls.all([run]).flatMap((call) => writesByCall.get(call) ?? []) : [];
}

/** From now on, treats whatever the body of `call` assigns as the server's answer to `write`. */
export function attributeBodyTo(call: Call, write: Write): void {
  seams.step = watchStep;
  entryOf(writesByCall, call, () => []).push(write);
  unsettledCount++;
  call.afterSettling(() => unsettledCount--);
}

/**
 * Says whose body is assigning right now: the call id of the newest of `executingWrites` that has a change in this history.
 * Returns 0 if there is none, and the assignment then counts as made by other code of the app.
 */
export function assigningCallId(history: History): number {
  return executingWrites.reduce(
    (newest, { callId, histories }) => (histories.has(history) ? Math.max(callId, newest) : newest),
    0,
  );
}

/**
 * Updates the undo histories for the app's assignments so far: all those that MobX has reported, and any to the things which
 * these writes have changed and which have to be checked by hand, such as signals and collections.
 */
export function detectAssignments(writes: Write[]): void {
  for (const watched of [...reportedAssignments, ...writes.flatMap(({ checkedEachStep }) => [...checkedEachStep])])
    safely(() => watched.detectAssignments());
  reportedAssignments.clear();
}

/**
 * Called before each step of a generator body. If the step is part of an `@optimistic` write, returns the function to call after
 * the step, which attributes the assignments in between to that write.
 */
function watchStep(run: Run): (() => void) | undefined {
  const writes = writesAbove(run);
  if (!writes.length) return undefined;
  const outer = executingWrites;
  detectAssignments(writes);
  executingWrites = writes;
  return () => {
    detectAssignments(writes);
    executingWrites = outer;
  };
}
