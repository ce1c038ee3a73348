import { isDriven, type Body } from './bodies';
import type { Flow } from './flow';
import { callerOf, isLink, isPause } from './promises';
import { isFunction, type Node } from './syntax';

/** Whether a node can run after a plain `await`, or in a `.then`, where the toolkit no longer knows which run it is part of. */
export function isLate(body: Body, flow: Flow, goal: Node): boolean {
  const pauses = flow.before(goal, ({ kind, node }) => {
    if ((kind === 'ran' || kind === 'threw') && isPause(node)) return !isDriven(body, node);
    if (kind !== 'entered' || !isFunction(node)) return undefined;
    return node === body.fn ? false : isLink(callerOf(body.source, node)!) || undefined;
  });
  return pauses.length > 0;
}
