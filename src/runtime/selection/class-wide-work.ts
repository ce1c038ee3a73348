import type { Call } from '../engine/call';
import { CallFinder, isActive, runsOf } from '../engine/nesting';
import type { Run } from '../engine/run';
import type { TargetState } from '../state/target';

// Under a policy with `scope: 'class'`, one run may answer the calls of many instances. Its `this` is just one of them, so the
// members that it calls are that instance's. Those calls must outlive the instance for as long as the others wait for the run.

const classWideCalls = /* @__PURE__ */ new CallFinder((call) => call.route.has('classLane'));

export function hasClassWidePolicy({ members }: TargetState): boolean {
  return members.some(({ layers }) => layers.some((layer) => layer.classLane));
}

/** The run that waits for this call, if that runs on an instance which is leaving and will answer an instance which is not. */
export function runForOthersAbove(call: Call, isLeaving: (instance: TargetState) => boolean): Run | undefined {
  const leaves = ({ registration }: Call): boolean => isLeaving(registration.ledger.owner);
  for (const waiter of classWideCalls.all(call.callers)) {
    const run = leaves(waiter) ? undefined : runsOf(waiter).find((each) => isActive(each) && leaves(each.request.call));
    if (run) return run;
  }
  return undefined;
}
