import type { AwaitingCalls } from '../engine/awaiting-calls';
import type { Call } from '../engine/call';
import { mustFinishCalls, unsettledWrites } from '../must-finish/calls';
import { resuming } from '../must-finish/unheard-failures';
import { actApart, afterAct } from '../reactive/act';
import { readsIn } from '../reads/read';
import { callsInTree } from '../selection/select';
import { isWithin } from '../state/family';
import type { TargetState } from '../state/target';
import { startTimer } from '../support/clock';
import { aDelay, checkOptions } from '../support/options';

// What `dispose` and `drain` have in common: waiting for the calls that must finish.

/** The calls that must finish and are in this tree, or wait for a call or a model that is. */
export function unfinishedIn(root: TargetState): Call[] {
  return unsettledWrites ? mustFinishCalls.all([...callsInTree(root), ...readsIn(root).flatMap(({ waits }) => waits.runs)]) : [];
}

function stepsDueIn(root: TargetState): Promise<void>[] {
  const roots = new Set([root]);
  return [...resuming].flatMap(([step, { registration }]) => (isWithin(registration.ledger.owner, roots) ? step : []));
}

/** Notes that the body which asks waits for those calls until `wait` resolves. */
export function noteWaitFor(root: TargetState, awaiting: AwaitingCalls, wait: Promise<void>): Promise<void> {
  const targets = awaiting.calls.size ? [root, ...unfinishedIn(root).map(({ registration }) => registration.ledger.owner)] : [];
  return awaiting.during(wait, targets, (call) => call.route.mustFinish && unfinishedIn(root).includes(call));
}

export function timeoutIn(where: string, options: unknown): number | undefined {
  checkOptions(where, options, { timeout: aDelay });
  return (options as { timeout?: number }).timeout;
}

/**
 * Calls `onDone` when those calls have ended, also the ones made meanwhile, or else with `isLate` after `timeout` ms. The calls of
 * `awaiting` are not waited for. Call it inside `actApart`. Returns the function that gives up the wait.
 */
export function whenFinished(
  root: TargetState,
  onDone: (isLate: boolean) => void,
  timeout = Infinity,
  awaiting?: AwaitingCalls,
): () => void {
  let isOver = false;
  const stopTimer = startTimer(timeout, () => actApart(end, true));

  function stop(): void {
    isOver = true;
    stopTimer();
  }

  function end(isLate: boolean): void {
    stop();
    onDone(isLate);
  }

  function check(): void {
    if (isOver) return;
    const calls = unfinishedIn(root).filter((call) => !awaiting?.has(call));
    const steps = calls.length ? [] : stepsDueIn(root);
    let left = calls.length;
    // After the action in which the last one ends, so that the owners' listeners still hear of that.
    for (const call of calls) call.afterEnd(() => --left || afterAct.push(() => actApart(check)));
    if (steps.length) void Promise.all(steps).then(() => actApart(check));
    else if (!left) end(false);
  }

  check();
  return stop;
}
