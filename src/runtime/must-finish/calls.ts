import type { Call } from '../engine/call';
import { CallFinder } from '../engine/nesting';
import type { Run } from '../engine/run';

/** How many calls that must finish are unsettled. */
export let unsettledWrites = 0;

export function countUntilSettled(call: Call): void {
  unsettledWrites++;
  call.afterSettling(() => unsettledWrites--);
}

export function mustFinish(call: Call): boolean {
  return call.route.mustFinish;
}

/** Finds the calls that must finish, and so protect the work that they wait for. */
export const mustFinishCalls = /* @__PURE__ */ new CallFinder(mustFinish);

/** The nearest unsettled call that must finish and is this one, or waits for this work. */
export function nearestMustFinish(work: Call | Run): Call | undefined {
  return unsettledWrites ? mustFinishCalls.nearest(work)[0] : undefined;
}
