import { entryOf } from '../support/values';
import { Call } from './call';
import type { Parent } from './job';
import { Run } from './run';
import { seams } from './seams';

// A call is nested in a run whose body started it before its first `await`, or returned, yielded or guarded it.
// That lasts until the call is settled.

const outerRuns = new WeakMap<Call, Set<Run>>();
const innerCalls = new WeakMap<Run, Set<Call>>();
/** Each hears once of each call that is nested in a run. */
export const onNested: ((run: Run, call: Call) => void)[] = [];

seams.nest = (run, call) => {
  const calls = entryOf(innerCalls, run, () => new Set());
  if (calls.has(call)) return;
  calls.add(call);
  entryOf(outerRuns, call, () => new Set()).add(run);
  call.afterSettling(() => {
    calls.delete(call);
    outerRuns.delete(call);
  });
  for (const listener of onNested) listener(run, call);
};

export function callsNestedIn(run: Run): Call[] {
  return [...(innerCalls.get(run) ?? [])];
}

export function isNested(call: Call): boolean {
  return outerRuns.has(call);
}

/** The unsettled calls that are found by going up from this work: through shared work, and if `isDeep`, into outer runs. */
export function callsAbove(start: Call | Run, isDeep: boolean): Call[] {
  const calls: Call[] = [];
  const nodes = new Set<Parent | Run>([start]);
  for (const node of nodes) {
    if (node instanceof Run) {
      if (!node.isAborted && !node.isFinished) nodes.add(node.parent);
    } else if (!(node instanceof Call)) for (const parent of node.waiters()) nodes.add(parent);
    else if (node.phase !== 'settled') {
      calls.push(node);
      if (isDeep) outerRuns.get(node)?.forEach((run) => nodes.add(run));
    }
  }
  return calls;
}

interface Node {
  readonly child?: object;
  readonly shared?: object;
}

/** A call, and the work beneath it from the top down. That goes through shared work, which may be another call's. */
export function workOf(call: Call): object[] {
  const nodes: Node[] = [];
  for (let node: Node | undefined = call; node; node = node.shared ?? node.child) nodes.push(node);
  return nodes;
}
