import { AwaitingCalls, currentCalls } from '../engine/awaiting-calls';
import type { Call } from '../engine/call';
import { isFlow } from '../engine/generator';
import { runsOf } from '../engine/nesting';
import type { Run } from '../engine/run';
import { mustFinish } from '../must-finish/calls';
import { draining } from '../must-finish/sparing';
import { actApart } from '../reactive/act';
import { readsIn } from '../reads/read';
import { callsInTree, select } from '../selection/select';
import { treeOf } from '../state/family';
import type { TargetState } from '../state/target';
import { now } from '../support/clock';
import { afterPromiseChains } from '../support/microtasks';
import { entryOf, noop } from '../support/values';
import { expire } from '../teardown/deadline';
import { noteWaitFor, timeoutIn, unfinishedIn, whenFinished } from '../teardown/finishing';
import { resetSelected } from '../teardown/resetting';
import { trackers } from './current-run';

const DRAINED = 'drain() was called';
const TIMED_OUT = 'drain() timed out';

/** The calls whose bodies have asked for a drain. They are the logout itself, and go on after it. */
const loggingOut = new WeakSet<Call>();

/** Whether the run is a plain body that has neither its signal nor a guard, and waits for no call that could be cancelled. */
function cannotStop(run: Run): boolean {
  return run.isBody && !isFlow(run.request.body) && !trackers.has(run) && !run.nested?.size;
}

/** Fails the calls that are left. The targets refuse calls meanwhile, so that a hook which tries again sends nothing. */
function giveUp(root: TargetState, timeout: number, resetAll: () => void): void {
  const open = treeOf(root).filter(({ closedBy }) => !closedBy);
  for (const state of open) state.closedBy = TIMED_OUT;
  const calls = callsInTree(root).filter((call) => !loggingOut.has(call));
  const unstoppable = calls.filter(mustFinish).flatMap(runsOf).filter(cannotStop);
  for (const label of new Set(unstoppable.map((run) => run.label)))
    console.warn(`underway: ${TIMED_OUT}, but ${label} may go on after the next login. Pass its request the run's signal`);
  expire(calls, timeout, 'drain', DRAINED);
  resetAll();
  for (const state of open) if (state.closedBy === TIMED_OUT) state.closedBy = undefined;
}

/**
 * A logout for stores that live on. Resets the target, waits until its `@mustFinish` calls have ended or have failed after
 * `timeout` ms, and then resets it again and clears its lists. It closes nothing, so the next user's calls run.
 */
export function drain(target: object, options: { timeout?: number } = {}): Promise<void> {
  const { state } = select('drain', target, []);
  const timeout = timeoutIn('drain', options) ?? Infinity;
  const deadline = now() + timeout;
  const awaiting = new AwaitingCalls();
  const resetAll = (): void => resetSelected({ state, named: undefined, rest: [] }, undefined, DRAINED, loggingOut);
  for (const call of currentCalls()) loggingOut.add(call);

  const wait = new Promise<void>((resolve) => {
    const open = entryOf(draining, state, () => new Set()).add(endUnlessNeeded);
    let stopWaiting = noop;

    function waitForCalls(): void {
      const onDone = (isLate: boolean): void => {
        // The same click, or the caller of the last write, may be about to make another.
        if (!isLate) return afterPromiseChains(() => open.has(endUnlessNeeded) && actApart(endUnlessNeeded));
        giveUp(state, timeout, resetAll);
        end();
      };
      stopWaiting = whenFinished(state, onDone, deadline - now(), awaiting);
    }

    function endUnlessNeeded(): void {
      stopWaiting();
      // A body that the reset stops may make calls as it cleans up.
      resetAll();
      if (unfinishedIn(state).some((call) => !awaiting.has(call))) waitForCalls();
      else end();
    }

    function end(): void {
      resetAll();
      for (const { model } of readsIn(state)) model.clear?.();
      open.delete(endUnlessNeeded);
      if (!open.size) draining.delete(state);
      resolve();
      // A drain that went on, as from a second click, would reach the next user's calls.
      for (const each of treeOf(state)) draining.get(each)?.forEach((endOther) => endOther());
    }

    actApart(() => {
      resetAll();
      waitForCalls();
    });
  });
  return noteWaitFor(state, awaiting, wait);
}
