import type { Call } from '../engine/call';
import { isFlow } from '../engine/generator';
import { callsNestedIn, runsOf } from '../engine/nesting';
import type { Run } from '../engine/run';
import { mustFinish } from '../must-finish/calls';
import type { Member } from '../state/member';
import { afterPromiseChains } from '../support/microtasks';

/**
 * A `drain` is about to fail these calls. Nothing can stop a plain async body from outside, so this warns of each `@mustFinish`
 * body that has no way to notice, and is still running once the failures have reached it.
 */
export function warnOfUnstoppable(calls: Call[], text: string, hasTracker: (run: Run) => boolean): void {
  /** For each member with `swallowErrors`, the id of its newest call. A body that awaits such a call sees no failure. */
  const swallowing = new Map<Member, number>();
  for (const { id, route } of calls)
    if (route.swallowsErrors) swallowing.set(route.members[0], Math.max(id, swallowing.get(route.members[0]) ?? 0));

  function mayGoOn(run: Run): boolean {
    if (!run.isBody || isFlow(run.request.body)) return false;
    if (!hasTracker(run) || callsNestedIn(run).some(({ route }) => route.swallowsErrors)) return true;
    // A loop that took its tracker only to report progress, and whose later calls are not known to be its own.
    const { id, route } = run.request.call;
    return !run.hearsAbort && [...swallowing].some(([member, newestId]) => member !== route.members[0] && newestId > id);
  }

  const runs = calls.filter(mustFinish).flatMap(runsOf).filter(mayGoOn);
  afterPromiseChains(() => {
    for (const label of new Set(runs.filter((run) => !run.isFinished).map((run) => run.label)))
      console.warn(
        `underway: ${text}, but ${label} may go on after the next login. Pass its request the run's signal, or make it @stoppable`,
      );
  });
}
