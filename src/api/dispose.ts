import { Askers } from '../engine/askers';
import type { Call } from '../engine/call';
import { expire } from '../must-finish/deadline';
import { protectors, unsettled } from '../must-finish/sparing';
import { actApart, afterAct } from '../reactive/act';
import { cancelTree } from '../selection/cancelling';
import { callsIn, ledgersIn, select } from '../selection/select';
import { Ties, treeOf } from '../state/family';
import type { TargetState } from '../state/target';
import { DISPOSED } from '../support/causes';
import { startTimer } from '../support/clock';
import { safely } from '../support/errors';
import { aDelay, checkOptions } from '../support/options';

/** The calls that must finish and are in this tree, or wait for one that is. */
function unfinishedIn(root: TargetState): Call[] {
  return unsettled ? protectors.all(callsIn(ledgersIn(treeOf(root)))) : [];
}

function afterAllEnded(calls: Call[], callback: () => void): void {
  let left = calls.length;
  if (!left) callback();
  for (const call of calls) call.afterEnd(() => --left || callback());
}

/** `timeout` is given when that time is up, and the calls that must finish have to fail. */
function close(root: TargetState, timeout?: number): void {
  const tree = treeOf(root);
  // First, so that a hook which tries again is refused.
  for (const state of tree) state.isDisposed = true;
  if (timeout !== undefined) expire(callsIn(ledgersIn(tree)), timeout);
  cancelTree(root, DISPOSED);
  for (const state of tree.reverse()) Ties.of(state).close();
}

/** Until then all targets of the tree still take calls, since the bodies that must finish may make some. */
function closeWhenFinished(root: TargetState): void {
  if (root.isDisposed) return;
  const unfinished = unfinishedIn(root);
  if (!unfinished.length) return close(root);
  // After the step in which the last one ends, so that the owners' listeners still hear of that.
  afterAllEnded(unfinished, () => afterAct.push(() => actApart(closeWhenFinished, root)));
}

function beginClosing(root: TargetState): void {
  // Children first, and the newest first, as the later may depend on the earlier.
  const family = treeOf(root).reverse().map(Ties.of);
  for (const ties of family) ties.beginClosing();
  cancelTree(root, DISPOSED);
  for (const { disposers } of family) {
    const due = [...disposers].reverse();
    disposers.clear();
    for (const disposer of due) safely(disposer);
  }
  cancelTree(root, DISPOSED);
  closeWhenFinished(root);
}

/**
 * Cancels, disposes what the target owns and calls its disposers. Resolves when its `@mustFinish` calls have ended, or have
 * failed after `timeout` ms. From then on, calls are cancelled without running.
 */
export function dispose(target: object, options?: { timeout?: number }): Promise<void>;
/** As a callback, as in `targets.forEach(dispose)`. */
export function dispose(target: object, index: unknown, collection: object): Promise<void>;
export function dispose(target: object, given: unknown = {}, collection?: object): Promise<void> {
  const { state } = select('dispose', target, []);
  const options = (collection ? {} : given) as { timeout?: number };
  checkOptions('dispose', options, { timeout: aDelay });
  const { timeout } = options;
  const askers = new Askers();
  const ties = Ties.of(state);
  if (!ties.onClosed) actApart(beginClosing, state);
  const wait = new Promise<void>((resolve) => {
    if (state.isDisposed) return resolve();
    ties.onClosed!.push(resolve);
    if (timeout !== undefined) ties.onClosed!.push(startTimer(timeout, () => actApart(close, state, timeout)));
    const unfinished = askers.calls.size ? unfinishedIn(state) : [];
    const others = unfinished.filter((call) => !askers.has(call));
    if (others.length < unfinished.length) afterAllEnded(others, resolve);
  });
  return askers.during(wait, (call) => unfinishedIn(state).includes(call));
}
