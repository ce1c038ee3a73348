import { actApart, afterAct } from '../reactive/act';
import { List, type Linked } from '../support/list';

/** An unsettled call whose `apply` has returned an undo function. `sequence` rises with each such call. */
interface UndoableCall extends Linked<UndoableCall> {
  readonly sequence: number;
}

const pending = new List<UndoableCall>();
const due: { sequence: number; undo: () => void }[] = [];
let lastSequence = 0;

function undoNewestFirst(): void {
  for (const { undo } of due.splice(0).sort((a, b) => b.sequence - a.sequence)) undo();
}

/**
 * Registers a call whose `apply` has returned an undo function. Such a function expects the data as its `apply` left it, so calls
 * that end together must be undone newest first, although they are settled oldest first. Returns the function to call when the
 * call ends: with `undo` if the call is to be rolled back, and with no argument if its changes are kept.
 */
export function registerUndoable(): (undo?: () => void, isCancelled?: boolean) => void {
  const undoable: UndoableCall = { sequence: ++lastSequence, previous: undefined, next: undefined };
  pending.add(undoable);
  return (undo, isCancelled) => {
    const isNewest = pending.last === undoable;
    pending.remove(undoable);
    if (!undo) return;
    due.push({ sequence: undoable.sequence, undo });
    if (isNewest) undoNewestFirst();
    // A newer call is still pending, and may be about to end too: the same `cancel(vm)` may reach it within this action, or the
    // same failed request in the next microtask. Wait that long, so that the newer call is undone first. No caller resumes
    // before then.
    else if (isCancelled) afterAct.push(() => actApart(undoNewestFirst));
    else void Promise.resolve().then(() => actApart(undoNewestFirst));
  };
}
