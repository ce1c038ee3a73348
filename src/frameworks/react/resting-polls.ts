import { components } from '../../runtime/models/components';
import { readsIn } from '../../runtime/reads/read';
import { isWithin } from '../../runtime/state/family';
import { targetStateOf, type TargetState } from '../../runtime/state/target';

/** The targets that are off the screen. No poll among them or beneath them makes a call. */
const resting = new WeakSet<TargetState>();
/** Those of them whose component has been unmounted. */
const gone = new WeakSet<TargetState>();
/** The polls of the view-model that is being made. */
let made: object[] | undefined;

function noteNewPoll(poll: object): void {
  if (!made) return;
  made.push(poll);
  resting.add(targetStateOf(poll));
}

/** Calls `make`, and gives its result and the polls that it made. Each of those rests until it is woken. */
export function withPollsResting<T>(make: () => T): [T, object[]] {
  const outer = made;
  components.noteNewPoll = noteNewPoll;
  components.isOffScreen = (model) => isWithin(targetStateOf(model), resting);
  components.isUnmounted = (model) => isWithin(targetStateOf(model), gone);
  made = [];
  try {
    return [make(), made];
  } finally {
    made = outer;
  }
}

/** With `isGone` the polls are stopped too, so that nobody waits for their `done` for ever. */
export function restPolls(root: object, isGone: boolean): void {
  const state = targetStateOf(root);
  resting.add(state);
  if (isGone) gone.add(state);
  for (const { model } of readsIn(state)) model.rest?.(isGone);
}

export function wakePolls(root: object): void {
  const state = targetStateOf(root);
  gone.delete(state);
  if (resting.delete(state)) for (const { model } of readsIn(state)) model.resume?.();
}
