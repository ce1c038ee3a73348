import type { Call } from '../engine/call';
import { isFlow } from '../engine/generator';
import { lastCallId } from '../engine/ids';
import { callsNestedIn, runsOf } from '../engine/nesting';
import type { Run } from '../engine/run';
import { mustFinish } from '../must-finish/calls';
import { callsInTree } from '../selection/select';
import type { Member } from '../state/member';
import type { TargetState } from '../state/target';
import { afterPromiseChains } from '../support/microtasks';

/**
 * A `drain` is about to fail these calls. Nothing can stop a plain async body from outside, so this warns of each `@mustFinish`
 * body that has no way to notice, and is still running once the failures have reached it.
 */
export function warnOfUnstoppable(root: TargetState, calls: Call[], text: string, hasTracker: (run: Run) => boolean): void {
  /** For each write with `swallowErrors`, the id of its newest call. A body that awaits such a call sees no failure. */
  const swallowing = new Map<Member, number>();
  for (const { id, route } of calls)
    if (route.swallowsErrors && route.isWrite)
      swallowing.set(route.members[0], Math.max(id, swallowing.get(route.members[0]) ?? 0));

  /** After a plain `await`, a loop's further calls are not known to be its own. */
  function mayAwaitSwallowing({ request: { call } }: Run): boolean {
    return [...swallowing].some(([member, newestId]) => member !== call.route.members[0] && newestId > call.id);
  }

  function cannotNotice(run: Run): boolean {
    if (!hasTracker(run) || callsNestedIn(run).some(({ route }) => route.swallowsErrors)) return true;
    // A loop that took its tracker only to report progress.
    return !run.hearsAbort && mayAwaitSwallowing(run);
  }

  const runs = calls
    .filter(mustFinish)
    .flatMap(runsOf)
    .filter((run) => run.isBody && !isFlow(run.request.body));
  const unaware = new Set(runs.filter(cannotNotice));
  const lastOldId = lastCallId;
  const isNextSave = ({ id, route }: Call): boolean => id > lastOldId && swallowing.has(route.members[0]);
  afterPromiseChains(() => {
    // A loop may have taken its signal and never look at it. Its next save gives it away.
    const hasNextSave = swallowing.size > 0 && callsInTree(root).some(isNextSave);
    const goingOn = runs.filter((run) => !run.isFinished && (unaware.has(run) || (hasNextSave && mayAwaitSwallowing(run))));
    for (const label of new Set(goingOn.map((run) => run.label)))
      console.warn(
        `underway: ${text}, but ${label} may go on after the next login. Pass its request the run's signal, or make it @stoppable`,
      );
  });
}
