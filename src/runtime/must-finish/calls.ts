import type { Call } from '../engine/call';
import { CallFinder } from '../engine/nesting';
import type { Run } from '../engine/run';

/** How many `@mustFinish` calls are unsettled in the whole app. While there are none, searches for one are skipped. */
export let unsettledMustFinishCount = 0;

export function countUntilSettled(call: Call): void {
  unsettledMustFinishCount++;
  call.afterSettling(() => unsettledMustFinishCount--);
}

export function mustFinish(call: Call): boolean {
  return call.route.mustFinish;
}

/** Given a call or a run, finds the `@mustFinish` calls that wait for it: for `api.put`, the `save` whose body awaits it. */
export const mustFinishCalls = /* @__PURE__ */ new CallFinder(mustFinish);

/**
 * The `@mustFinish` call that needs `work` to go on, if there is one. That is `work` itself if it is an unsettled `@mustFinish` call,
 * and otherwise the nearest one among its callers, their callers, and so on.
 */
export function nearestMustFinish(work: Call | Run): Call | undefined {
  return unsettledMustFinishCount ? mustFinishCalls.nearest(work)[0] : undefined;
}
