import type { Call } from '../engine/call';
import { CallFinder } from '../engine/nesting';
import type { Run } from '../engine/run';

/** How many calls that must finish are unsettled. */
export let unsettled = 0;

export function count(call: Call): void {
  unsettled++;
  call.afterSettling(() => unsettled--);
}

export function mustFinish(call: Call): boolean {
  return call.route.mustFinish;
}

/** Finds the calls that must finish, and so protect the work that they wait for. */
export const protectors = /* @__PURE__ */ new CallFinder(mustFinish);

/** The nearest unsettled call that must finish and is this one, or waits for this work. */
export function protectorOf(work: Call | Run): Call | undefined {
  return unsettled ? protectors.nearest(work)[0] : undefined;
}
