import type { TSESTree } from '@typescript-eslint/utils';
import { isDriven, type Body } from '../bodies';
import { provesLive, rulesOutCancellation, thrownCancellations } from '../checks';
import { Edits } from '../edits';
import { actionAround, isCleanup, writesState } from '../effects';
import type { Flow } from '../flow';
import { awaitedBy, endsWithRun, isUnguarded } from '../guards';
import { handlersAround } from '../handlers';
import { overwritesPatch } from '../patches';
import { callerOf, failureHandlerOf, isLink, isPause, isWaitedFor, nextLink } from '../promises';
import { defineRule } from '../rule';
import { countsDown, isReadLater, maySkip, mayStopAt, mayUndo } from '../skipping';
import { contains, nodesIn, receiverOf, triesAround, userOf, type Call, type FunctionNode, type Node } from '../syntax';

function isUnguardedLink(body: Body, node: Node): boolean {
  return isLink(node) && !endsWithRun(body, receiverOf(node)!, true);
}

/** A body that was stopped does go on after a pause in its `finally`, and by then a newer call has set what it takes back. */
function delaysUndoing(body: Body, pause: Node, goal: Node): boolean {
  const isAround = ({ block, finalizer }: TSESTree.TryStatement): boolean =>
    contains(finalizer, pause) && contains(finalizer, goal) && nodesIn(body.source, block).some(isPause);
  if (!body.marks.has('latestOnly') && !body.marks.has('resource')) return false;
  return triesAround(pause).some(isAround) && !endsWithRun(body, awaitedBy(pause), true) && mayUndo(body, goal);
}

/** The pauses and links through which a cancelled run can come to a node. */
function gapsBefore(body: Body, flow: Flow, goal: Node): Node[] {
  if (isLink(goal)) return isUnguardedLink(body, goal) ? [goal] : [];
  const linkOf = (fn: Node): Call => callerOf(body.source, fn as FunctionNode)!;
  const steps = flow.before(goal, (step) => {
    const { kind, node } = step;
    if (kind === 'entered')
      return node === body.fn ? false : isLink(linkOf(node)) ? isUnguardedLink(body, linkOf(node)) : undefined;
    if ((kind === 'ran' || kind === 'threw') && isPause(node)) return isUnguarded(body, node) || delaysUndoing(body, node, goal);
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
    if (gap.type === 'ForOfStatement' || !mayStopAt(body, gap) || (isLink(gap) && !isWaitedFor(body.source, gap))) return false;
    for (let link: Call | undefined = isLink(gap) ? gap : undefined; link; link = nextLink(link))
      if (failureHandlerOf(link)) return false;
    edits.guard(isLink(gap) ? receiverOf(gap)! : awaitedBy(gap));
  }
  const catching = gaps.flatMap((gap) => triesAround(gap).filter(({ block }) => contains(block, gap) && !isDriven(body, gap)));
  return [...new Set(catching)].every(({ handler }) => {
    const isChecked = (node: Node): boolean =>
      flow.before(node, (step) => contains(handler, step.node) && (rulesOutCancellation(body, step) || undefined)).length > 0;
    return !handler || flow.nodes.some((node) => contains(handler, node) && isChecked(node)) || edits.rethrow(handler);
  });
}

/** Puts a check before the one statement, and leaves the rest of the body to run as it did. */
function checkFirst(body: Body, effect: Node, edits: Edits): boolean {
  const statement = userOf(effect);
  if (statement.type !== 'ExpressionStatement' || isLink(effect) || isReadLater(body, statement)) return false;
  if (nodesIn(body.source, statement).some((node) => isPause(node) || !maySkip(body, node))) return false;
  const isInList = /^(BlockStatement|SwitchCase)$/.test(statement.parent.type);
  edits.insert(statement.range[0], `${isInList ? '' : '{ '}if (${edits.tracker(effect)}.isRunStillLatest()) `);
  if (!isInList) edits.insert(statement.range[1], ' }');
  return true;
}

export const noStaleWrite = defineRule({
  description: 'Disallow effects that a cancelled or overtaken call can still have',
  messages: {
    stale:
      'This still runs after {{cause}} has cancelled the call, so the user can end up with stale data. Guard what it waits for, pass that the signal, or check isRunStillLatest() first.',
    swallowed:
      'A catch before this swallows the cancellation, so this still runs after {{cause}} has cancelled the call, and the user can end up with stale data. Throw the cancellation on.',
    inFinally:
      'This also runs for a call that {{cause}} has cancelled, so an old call can hide the spinner of a new one. Read isBusy() in the place of a flag.',
    overPatch:
      "This overwrites what a newer call's `apply` has set, so the user can see an old value. Store the answer in `confirm`, or make the body @stoppable.",
    guard: 'Guard the wait, so that a cancelled call stops there.',
    check: 'Do this only if the call has not been cancelled.',
  },
  check(node, body, flow) {
    if (overwritesPatch(body, flow, node)) return { node, messageId: 'overPatch' };
    const { marks } = body;
    const cause = marks.has('latestOnly') || marks.has('resource') ? 'a newer call' : marks.has('timeout') && 'a timeout';
    if (!cause || !writesState(body, node)) return undefined;
    const handlers = handlersAround(body, node);
    if ((handlers.length && isCleanup(node)) || countsDown(body, node)) return undefined;
    const place = { node: actionAround(body, node) ?? node, data: { cause } };
    const gaps = gapsBefore(body, flow, node);
    if (!gaps.length) return followsSwallowing(body, flow, node) ? { ...place, messageId: 'swallowed' } : undefined;
    if (handlers.some(({ kind }) => kind === 'finally')) return { ...place, messageId: 'inFinally' };
    const guarding = Edits.suggest(body, 'guard', (edits) => guard(body, flow, gaps, edits));
    const suggest = guarding.length ? guarding : Edits.suggest(body, 'check', (edits) => checkFirst(body, place.node, edits));
    return { ...place, messageId: 'stale', suggest };
  },
});
