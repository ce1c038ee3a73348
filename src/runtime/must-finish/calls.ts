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

/** Finds the `@mustFinish` calls in which a call or run is nested: for `api.put`, the `save` that yields it. */
export const mustFinishCalls = /* @__PURE__ */ new CallFinder(mustFinish);

/**
 * The unsettled `@mustFinish` call that cannot finish without `work`, if there is one. That is `work` itself, or the call whose
 * body it is, or else the nearest such call in which it is nested, at any depth.
 */
export function nearestMustFinish(work: Call | Run): Call | undefined {
  return unsettledMustFinishCount ? mustFinishCalls.nearest(work)[0] : undefined;
}
