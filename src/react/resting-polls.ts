import type { Polling } from '../models/poll';
import { pollGate, polls } from '../models/poll-gate';
import { readsIn } from '../reads/read';
import { isWithin, treeOf } from '../state/family';
import { targetStateOf, type TargetState } from '../state/target';

type Poll = Polling<unknown>;

/** The targets that are off the screen. No poll among them or beneath them makes a call. */
const resting = new WeakSet<TargetState>();
/** The polls that are owed a `start`: one that was held back, unless it has been stopped since, and one that an unmount stopped. */
const owed = new WeakMap<object, 'held' | 'unmounted'>();
/** The polls of the view-model that is being made. */
let made: object[] | undefined;

function holds(poll: object, hasCalled: boolean): boolean {
  const state = targetStateOf(poll);
  if (made && !hasCalled && !owed.has(poll)) {
    made.push(poll);
    resting.add(state);
  }
  const isResting = isWithin(state, resting);
  if (isResting) owed.set(poll, 'held');
  return isResting;
}

function pollsIn(root: object): Poll[] {
  return treeOf(targetStateOf(root)).flatMap(({ target }) => (polls.has(target) ? (target as Poll) : []));
}

function goesOn(poll: Poll): boolean {
  return polls.get(poll)!();
}

/** Calls `make`, and gives its result and the polls that it made. Each of those rests until it is woken. */
export function withPollsResting<T>(make: () => T): [T, object[]] {
  const outer = made;
  pollGate.holds = holds;
  made = [];
  try {
    return [make(), made];
  } finally {
    made = outer;
  }
}

/** With `isGone` the polls are stopped too, so that nobody waits for their `done` for ever. */
export function restPolls(root: object, isGone: boolean): void {
  resting.add(targetStateOf(root));
  for (const poll of pollsIn(root).filter(goesOn)) {
    // Held back, a start only drops the timer.
    poll.start();
    if (!isGone) continue;
    poll.stop();
    owed.set(poll, 'unmounted');
  }
}

export function wakePolls(root: object): void {
  const state = targetStateOf(root);
  if (resting.delete(state)) for (const read of readsIn(state)) read.model.resume?.();
  for (const poll of pollsIn(root)) {
    const reason = owed.get(poll);
    owed.delete(poll);
    if (reason === 'unmounted' || (reason && goesOn(poll))) poll.start();
  }
}
