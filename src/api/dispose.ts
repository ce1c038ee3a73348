import { mustBeFinished } from '../engine/must-finish';
import { act } from '../reactive/act';
import { Ties } from '../state/family';
import type { TargetState } from '../state/target';
import { safely } from '../support/errors';
import { cancelCalls } from './cancel';
import { callsIn, ledgersIn, select } from './select';

const disposals = new WeakMap<TargetState, Promise<void>>();

export function isBeingDisposed(state: TargetState): boolean {
  return disposals.has(state);
}

/** Until the calls that must finish have ended, all targets of the tree still take calls, since those bodies may make some. */
function closeWhenFinished(tree: TargetState[], onClosed: () => void): void {
  const unfinished = callsIn(ledgersIn(tree)).filter(mustBeFinished);
  let open = unfinished.length;
  if (!open) for (const state of tree) state.isDisposed = true;
  for (const call of unfinished) call.afterEnd(() => --open || closeWhenFinished(tree, onClosed));
  cancelCalls(ledgersIn(tree), true);
  if (!unfinished.length) onClosed();
}

/**
 * Cancels, disposes what the target owns, calls its disposers and takes it from its parent. Resolves when its `@mustFinish`
 * calls have ended. From then on, calls are cancelled without running.
 */
export function dispose(target: object): Promise<void> {
  const { state } = select('dispose', target, []);
  const known = disposals.get(state);
  if (known) return known;
  const { tree } = state;
  let onClosed!: () => void;
  const disposal = new Promise<void>((resolve) => (onClosed = resolve));
  for (const each of tree) disposals.set(each, disposal);
  act(() => {
    cancelCalls(ledgersIn(tree), true);
    // Children first, and the newest first, as the later may depend on the earlier.
    for (const { family } of [...tree].reverse()) {
      if (!(family instanceof Ties)) continue;
      for (const disposer of [...family.disposers].reverse()) safely(disposer);
      family.disposers.clear();
      family.detach();
    }
    closeWhenFinished(tree, onClosed);
  });
  return disposal;
}
