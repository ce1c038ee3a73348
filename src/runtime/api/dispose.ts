import { AwaitingCalls } from '../engine/awaiting-calls';
import { actApart } from '../reactive/act';
import { cancelTree } from '../selection/cancelling';
import { callsInTree, select } from '../selection/select';
import { Family, isClosing, treeOf } from '../state/family';
import type { TargetState } from '../state/target';
import { DISPOSED } from '../support/causes';
import { safely } from '../support/errors';
import { expire } from '../teardown/deadline';
import { noteWaitFor, timeoutIn, unfinishedIn, whenFinished } from '../teardown/finishing';

/** `timeout` is given when that time is up, and the calls that must finish have to fail. */
function close(root: TargetState, timeout: number | undefined): void {
  const tree = treeOf(root);
  // First, so that a hook which tries again is refused.
  for (const state of tree) state.closedBy = DISPOSED;
  if (timeout !== undefined) expire(callsInTree(root), timeout, 'dispose', DISPOSED);
  cancelTree(root, DISPOSED);
  for (const state of tree.reverse()) Family.of(state).close();
}

function beginClosing(root: TargetState): void {
  // Children first, and the newest first, as the later may depend on the earlier.
  const families = treeOf(root).reverse().map(Family.of);
  for (const family of families) family.beginClosing();
  cancelTree(root, DISPOSED);
  for (const { disposers } of families) {
    const due = [...disposers].reverse();
    disposers.clear();
    for (const disposer of due) safely(disposer);
  }
  cancelTree(root, DISPOSED);
}

/**
 * Cancels, disposes what the target owns and calls its disposers. Resolves when its `@mustFinish` calls have ended, or have
 * failed after `timeout` ms. From then on, calls are cancelled without running.
 */
export function dispose(target: object, options?: { timeout?: number }): Promise<void>;
/** As a callback, as in `targets.forEach(dispose)`. */
export function dispose(target: object, index: unknown, collection: object): Promise<void>;
export function dispose(target: object, options: unknown = {}, collection?: object): Promise<void> {
  const { state } = select('dispose', target, []);
  const timeout = timeoutIn('dispose', collection ? {} : options);
  const awaiting = new AwaitingCalls();
  const isOpen = (): boolean => state.closedBy !== DISPOSED;
  actApart(() => {
    const isFirst = !isClosing(state);
    if (isFirst) beginClosing(state);
    // Until it closes, all targets of the tree still take calls, since the bodies that must finish may make some.
    if (isOpen() && (isFirst || timeout !== undefined))
      Family.of(state).onClosed!.push(whenFinished(state, (isLate) => close(state, isLate ? timeout : undefined), timeout));
  });
  if (!isOpen()) return Promise.resolve();
  const wait = new Promise<void>((resolve) => {
    Family.of(state).onClosed!.push(resolve);
    if (awaiting.calls.size && unfinishedIn(state).some((call) => awaiting.has(call)))
      actApart(() => whenFinished(state, () => resolve(), Infinity, awaiting));
  });
  return noteWaitFor(state, awaiting, wait);
}
