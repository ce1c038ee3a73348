import { isDriven, type Body } from '../bodies';
import { provesLive, rulesOutCancellation, thrownCancellations } from '../checks';
import { Edits } from '../edits';
import { actionAround, isCleanup, writesState } from '../effects';
import type { Flow } from '../flow';
import { awaitedBy, endsWithRun, isUnguarded } from '../guards';
import { handlersAround } from '../handlers';
import { callerOf, failureHandlerOf, isLink, isPause, isWaitedFor, nextLink } from '../promises';
import { defineRule } from '../rule';
import { contains, receiverOf, triesAround, type Call, type FunctionNode, type Node } from '../syntax';

function isUnguardedLink(body: Body, node: Node): boolean {
  return isLink(node) && !endsWithRun(body, receiverOf(node)!, true);
}

/** The pauses and links through which a cancelled run can come to a node. */
function gapsBefore(body: Body, flow: Flow, goal: Node): Node[] {
  if (isLink(goal)) return isUnguardedLink(body, goal) ? [goal] : [];
  const linkOf = (fn: Node): Call => callerOf(body.source, fn as FunctionNode)!;
  const steps = flow.before(goal, (step) => {
    const { kind, node } = step;
    if (kind === 'entered')
      return node === body.fn ? false : isLink(linkOf(node)) ? isUnguardedLink(body, linkOf(node)) : undefined;
    if ((kind === 'ran' || kind === 'threw') && isPause(node)) return isUnguarded(body, node);
    return provesLive(body, step) ? false : undefined;
  });
  return [...new Set(steps.map(({ kind, node }) => (kind === 'entered' ? linkOf(node) : node)))];
}

/** Whether a `catch` that is over by now has let a cancelled run go on. */
function followsSwallowing(body: Body, flow: Flow, goal: Node): boolean {
  const handlers = handlersAround(body, goal);
  return flow.before(goal, thrownCancellations(body)).some(({ node }) => !handlers.some(({ covers }) => contains(covers, node)));
}

/** Guards each gap, and keeps the cancellation that it then throws out of the `catch` clauses around it. */
function guard(body: Body, flow: Flow, gaps: Node[], edits: Edits): boolean {
  for (const gap of gaps) {
    if (gap.type === 'ForOfStatement' || (isLink(gap) && !isWaitedFor(body.source, gap))) return false;
    for (let link: Call | undefined = isLink(gap) ? gap : undefined; link; link = nextLink(link))
      if (failureHandlerOf(link)) return false;
    const { range, type } = isLink(gap) ? receiverOf(gap)! : awaitedBy(gap);
    if (type === 'SequenceExpression') return false;
    const isTight = /\w/.test(body.source.text[range[0] - 1]);
    edits.insert(range[0], `${isTight ? ' ' : ''}${edits.tracker(gap)}.guard(`);
    edits.insert(range[1], ')');
  }
  const catching = gaps.flatMap((gap) => triesAround(gap).filter(({ block }) => contains(block, gap) && !isDriven(body, gap)));
  return [...new Set(catching)].every(({ handler }) => {
    const isChecked = (node: Node): boolean =>
      flow.before(node, (step) => contains(handler, step.node) && (rulesOutCancellation(body, step) || undefined)).length > 0;
    return !handler || flow.nodes.some((node) => contains(handler, node) && isChecked(node)) || edits.rethrow(handler);
  });
}

export const noStaleWrite = defineRule({
  description: 'Disallow effects that a cancelled call can still have',
  messages: {
    stale:
      'This still runs after {{cause}} has cancelled the call, so the user can end up with stale data. Guard what it waits for, pass that the signal, or check isRunStillLatest() first.',
    swallowed:
      'A catch before this swallows the cancellation, so this still runs after {{cause}} has cancelled the call, and the user can end up with stale data. Throw the cancellation on.',
    inFinally:
      'This also runs for a call that {{cause}} has cancelled, so an old call can hide the spinner of a new one. Read isBusy() in the place of a flag.',
    guard: 'Guard the wait, so that a cancelled call stops there.',
  },
  check(node, body, flow) {
    const { marks } = body;
    const cause = marks.has('latestOnly') || marks.has('resource') ? 'a newer call' : marks.has('timeout') && 'a timeout';
    if (!cause || !writesState(body, node)) return undefined;
    const handlers = handlersAround(body, node);
    if (handlers.length && isCleanup(node)) return undefined;
    const place = { node: actionAround(body, node) ?? node, data: { cause } };
    const gaps = gapsBefore(body, flow, node);
    if (!gaps.length) return followsSwallowing(body, flow, node) ? { ...place, messageId: 'swallowed' } : undefined;
    if (handlers.some(({ kind }) => kind === 'finally')) return { ...place, messageId: 'inFinally' };
    return { ...place, messageId: 'stale', suggest: Edits.suggest(body, 'guard', (edits) => guard(body, flow, gaps, edits)) };
  },
});
