import { Askers, currentCalls } from '../engine/askers';
import type { Call } from '../engine/call';
import { expire } from '../must-finish/deadline';
import { draining } from '../must-finish/sparing';
import { actApart } from '../reactive/act';
import { readsIn } from '../reads/read';
import { callsInTree, select } from '../selection/select';
import { treeOf } from '../state/family';
import type { TargetState } from '../state/target';
import { now } from '../support/clock';
import { noteWaitFor, timeoutIn, unfinishedIn, whenFinished } from '../teardown/finishing';
import { resetSelected } from '../teardown/resetting';

const DRAINED = 'drain() was called';
const TIMED_OUT = 'drain() timed out';

/** The calls whose bodies have asked for a drain. They are the logout itself, and go on after it. */
const loggingOut = new WeakSet<Call>();

/** Fails the calls that are left. The targets refuse calls meanwhile, so that a hook which tries again sends nothing. */
function giveUp(root: TargetState, timeout: number, resetAll: () => void): void {
  const open = treeOf(root).filter(({ closedBy }) => !closedBy);
  for (const state of open) state.closedBy = TIMED_OUT;
  expire(
    callsInTree(root).filter((call) => !loggingOut.has(call)),
    timeout,
    'drain',
    DRAINED,
  );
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
  const askers = new Askers();
  const resetAll = (): void => resetSelected({ state, named: undefined, rest: [] }, undefined, DRAINED, loggingOut);
  for (const call of currentCalls()) loggingOut.add(call);

  const wait = new Promise<void>((resolve) => {
    function finish(isLate: boolean): void {
      if (isLate) giveUp(state, timeout, resetAll);
      else resetAll();
      // A body that the reset has stopped may have made calls as it cleaned up.
      if (!isLate && unfinishedIn(state).some((call) => !askers.has(call)))
        return void whenFinished(state, finish, deadline - now(), askers);
      resetAll();
      for (const { model } of readsIn(state)) model.clear?.();
      draining.splice(draining.indexOf(state), 1);
      resolve();
    }

    draining.push(state);
    actApart(() => {
      resetAll();
      whenFinished(state, finish, timeout, askers);
    });
  });
  return noteWaitFor(state, askers, wait);
}
