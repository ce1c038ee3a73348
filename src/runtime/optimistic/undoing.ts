import { actApart, afterAct } from '../reactive/act';
import { List, type Linked } from '../support/list';

/** A call that has an undo function, from its `apply` until it has ended. */
interface Turn extends Linked<Turn> {
  readonly order: number;
}

const open = new List<Turn>();
const due: { order: number; undo: () => void }[] = [];
let lastOrder = 0;

function undoNewestFirst(): void {
  for (const { undo } of due.splice(0).sort((a, b) => b.order - a.order)) undo();
}

/**
 * An undo function expects things as its `apply` left them, so calls that end together must be undone newest first, although
 * they are settled oldest first. Returns the function that ends a call's turn, with what undoes it if it is not kept.
 */
export function takeTurn(): (undo?: () => void, isCancelled?: boolean) => void {
  const turn: Turn = { order: ++lastOrder, previous: undefined, next: undefined };
  open.add(turn);
  return (undo, isCancelled) => {
    const isNewest = open.last === turn;
    open.remove(turn);
    if (!undo) return;
    due.push({ order: turn.order, undo });
    if (isNewest) undoNewestFirst();
    // A newer call may be cancelled in this very action, or fail in the next microtask. Either is before any caller resumes.
    else if (isCancelled) afterAct.push(() => actApart(undoNewestFirst));
    else void Promise.resolve().then(() => actApart(undoNewestFirst));
  };
}
