import type { Call } from '../engine/call';
import type { TargetState } from '../state/target';
import { cancellation, targetWide, type Cause } from '../support/causes';
import type { CancelledError } from '../support/errors';
import type { Key } from '../support/keys';
import { entryOf } from '../support/values';
import { callsIn, callsInTree, talliesOf, type Selection } from './select';

// Call these functions inside `actApart`. `text` finishes the sentence "Shelf.load was cancelled: …".

/** Makes one error for each member, since a queue may hold a million calls. */
function errorsFor(cause: Cause): (call: Call) => CancelledError {
  const errors = new Map<string, CancelledError>();
  return ({ label }) => entryOf(errors, label, () => cancellation(label, cause));
}

/** Cancels the calls of a target and of all that it owns, except those that must finish. */
export function cancelTree(root: TargetState, text: string, calls = callsInTree(root)): void {
  const errorOf = errorsFor(targetWide(text));
  for (const call of calls) call.abandon(errorOf(call));
}

export function cancelSelected(selection: Selection, only: { key: Key } | undefined, text: string): void {
  if (!selection.named) return cancelTree(selection.state, text);
  const errorOf = errorsFor({ text, isNamed: true });
  for (const call of callsIn(talliesOf(selection, only))) call.settle(false, errorOf(call));
}
