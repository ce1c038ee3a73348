import { AwaitingCalls } from '../engine/awaiting-calls';
import type { Call } from '../engine/call';
import { passingBodies } from '../engine/passing-on';
import { mustFinish } from '../must-finish/calls';
import { actApart, afterAct } from '../reactive/act';
import { cancelTree } from '../selection/cancelling';
import { hasClassWidePolicy, runForOthersAbove } from '../selection/class-wide-work';
import { callsInTree, select } from '../selection/select';
import { Family, isClosing, isWithin, treeOf } from '../state/family';
import { targetStateOf, type TargetState } from '../state/target';
import { DISPOSED } from '../support/causes';
import { startTimer } from '../support/clock';
import { isCancellation, safely } from '../support/errors';
import { AskingCode } from '../teardown/asking-code';
import { failWrites, queuedBehind, timedOut, type ErrorMaker } from '../teardown/deadline';
import { noteWaitFor, timeoutIn, unfinishedIn, WaitForWrites } from '../teardown/finishing';

/** The options of `dispose`. */
export interface DisposeOptions {
  /** After this many ms, unfinished `@mustFinish` calls fail with a `TimeoutError`. Default `Infinity`. */
  timeout?: number;
}

function isOpen({ closedBy }: TargetState): boolean {
  return closedBy !== DISPOSED;
}

function servesOpenInstance(call: Call): boolean {
  return !!runForOthersAbove(call, (instance) => !isOpen(instance));
}

/** With `errorFor`, the `@mustFinish` calls that are left fail. */
function close(root: TargetState, errorFor?: ErrorMaker): void {
  const tree = treeOf(root);
  // First, so that a hook which tries again is refused.
  for (const state of tree) state.closedBy = DISPOSED;
  if (tree.some(hasClassWidePolicy)) for (const state of tree) Family.of(state).admits = servesOpenInstance;
  if (errorFor) failWrites(callsInTree(root), errorFor, DISPOSED);
  cancelTree(root, DISPOSED);
  for (const state of tree.reverse()) Family.of(state).close();
}

/**
 * A dialog that holds its page's command in a decorated field lets go of it, so that the page can go on using it.
 * The field that a command was made for keeps it, and so refuses its calls once the target has closed.
 */
function returnBorrowedCommands(root: TargetState): void {
  const tree = new Set(treeOf(root));
  for (const { members, target } of tree) {
    for (const member of members) {
      const hold = member.borrowedOn?.(target);
      if (hold && !tree.has(targetStateOf(hold.self))) hold.letGo();
    }
  }
}

function beginClosing(root: TargetState): void {
  returnBorrowedCommands(root);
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

/** Until it closes, all targets of the tree still take calls, since the bodies that must finish may make some. */
function closeWhenFinished(root: TargetState, timeout = Infinity): void {
  // A save that has passed through a dialog's field reaches its caller some microtasks late, and that caller may save again.
  const pauses = callsInTree(root).some(({ body }) => passingBodies.has(body));
  const wait = new WaitForWrites(root, { askingRuns: pauses ? new Set() : undefined, onDone: () => close(root) });
  const stopTimer = startTimer(timeout, () => actApart(close, root, timedOut('dispose', timeout)));
  Family.of(root).onClosed!.push(stopTimer, () => wait.stop());
  wait.check();
}

/**
 * A write waits for this disposal, so the tree cannot close first. Resolves when only the writes which that one blocks are left.
 * If it then fails, as after a 401, it is not retried, and the writes that are queued behind it fail too.
 */
function resolveEarly(root: TargetState, asking: AskingCode, isInside: (call: Call) => boolean, resolve: () => void): void {
  const closeNow = (): unknown => isOpen(root) && actApart(close, root, queuedBehind('dispose'));
  const onDone = (): void => {
    const writes = [...asking.calls()].filter((call) => mustFinish(call) && isInside(call));
    if (writes.length) asking.endSession();
    // After the action, so that the writes which share the failure get it first.
    for (const write of writes) write.afterSettling((ok, error) => ok || isCancellation(error) || afterAct.push(closeNow));
    resolve();
  };
  const wait = new WaitForWrites(root, { askingRuns: asking.runs, onDone });
  Family.of(root).onClosed!.push(() => wait.stop());
  wait.begin();
}

/**
 * Closes a target and all that it owns: cancels calls, stops polls and calls disposers. Resolves when the `@mustFinish` calls
 * have ended.
 *
 * Watch out: it is final, and later calls are cancelled without running. For a store that is used again, call `cancel` or
 * `drain`.
 *
 * @example
 * await dispose(vm, { timeout: 5000 });
 */
export function dispose(target: object, options?: DisposeOptions): Promise<void>;
// As a callback, as in `targets.forEach(dispose)`.
export function dispose(target: object, index: unknown, collection: object): Promise<void>;
export function dispose(target: object, options: unknown = {}, collection?: object): Promise<void> {
  const { state } = select('dispose', target, []);
  const timeout = timeoutIn('dispose', collection ? {} : options);
  const asking = new AskingCode('dispose');
  asking.add();
  const awaiting = new AwaitingCalls(asking.runs);
  const roots = new Set([state]);
  const isInside = ({ registration }: Call): boolean => isWithin(registration.ledger.owner, roots);
  // On a 401, the session's own client calls the app's `logOut`. Cancelling the client must not cancel that.
  if ([...asking.calls()].some(isInside)) for (const call of asking.justBegun) asking.protect(call);
  actApart(() => {
    const isFirst = !isClosing(state);
    if (isFirst) beginClosing(state);
    if (isOpen(state) && (isFirst || timeout !== undefined)) closeWhenFinished(state, timeout);
  });
  const closed = new Promise<void>((resolve) => {
    if (!isOpen(state)) return resolve();
    Family.of(state).onClosed!.push(resolve);
    if (awaiting.calls.size && unfinishedIn(state).some((call) => awaiting.calls.has(call)))
      actApart(() => resolveEarly(state, asking, isInside, resolve));
  });
  if (asking.runs.size) void closed.then(() => asking.release());
  return isOpen(state) ? noteWaitFor(state, awaiting, closed) : closed;
}
