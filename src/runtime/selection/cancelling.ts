import type { Call } from '../engine/call';
import type { Run } from '../engine/run';
import { seams } from '../engine/seams';
import { treeOf } from '../state/family';
import type { TargetState } from '../state/target';
import { cancellation, targetWide, type Cause } from '../support/causes';
import type { CancelledError } from '../support/errors';
import type { Key } from '../support/keys';
import { entryOf } from '../support/values';
import { hasClassWidePolicy, runForOthersAbove } from './class-wide-work';
import { callsIn, callsInTree, talliesOf, type Selection } from './select';

// Call these functions inside `actApart`. `text` finishes the sentence "Shelf.load was cancelled: …".

/** Makes one error for each member, since a queue may hold a million calls. */
function errorsFor(cause: Cause): (call: Call) => CancelledError {
  const errors = new Map<string, CancelledError>();
  return ({ label }) => entryOf(errors, label, () => cancellation(label, cause));
}

/** Puts off the cancellation of a call until the run that needs it is aborted or has ended. */
function abandonAfter(run: Run, call: Call, error: CancelledError): void {
  const abandon = (): void => call.abandon(error);
  run.onAbort(abandon);
  run.request.call.afterEnd(abandon);
}

/** Cancels the calls of a target and of all that it owns, except those that must finish or that other instances need. */
export function cancelTree(root: TargetState, text: string, calls = callsInTree(root)): void {
  const errorOf = errorsFor(targetWide(text));
  const tree = calls.some(({ callers }) => callers.length) ? treeOf(root) : [];
  const leaving = tree.some(hasClassWidePolicy) && new Set(tree);
  for (const call of calls) {
    const run = leaving && runForOthersAbove(call, (instance) => leaving.has(instance));
    if (!run) call.abandon(errorOf(call));
    else if (!seams.mustFinish?.spares(call, errorOf(call))) abandonAfter(run, call, errorOf(call));
  }
}

export function cancelSelected(selection: Selection, only: { key: Key } | undefined, text: string): void {
  if (!selection.named) return cancelTree(selection.state, text);
  const errorOf = errorsFor({ text, isNamed: true });
  for (const call of callsIn(talliesOf(selection, only))) call.settle(false, errorOf(call));
}
