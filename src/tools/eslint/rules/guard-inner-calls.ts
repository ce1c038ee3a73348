import type { Body } from '../bodies';
import { mayHave } from '../decorators';
import { Edits } from '../edits';
import type { Flow } from '../flow';
import { awaitedBy, isUnguarded } from '../guards';
import { isLate } from '../late';
import { decoratorsOfCallee, memberOfCallee } from '../members';
import { holdsUp, isPause } from '../promises';
import { defineRule } from '../rule';
import { nodesIn, type Node } from '../syntax';

function isWrite(body: Body, node: Node): boolean {
  return node.type === 'CallExpression' && decoratorsOfCallee(body, node.callee).some(({ name }) => name === 'mustFinish');
}

/** Whether a cancellation can stop the body between an earlier write and this one. */
function mayStopBetweenWrites(body: Body, flow: Flow, write: Node): boolean {
  const stopsAfterWrite = (node: Node): boolean =>
    isPause(node) && !isUnguarded(body, node) && nodesIn(body.source, awaitedBy(node)).some((each) => isWrite(body, each));
  return flow.before(write, ({ kind, node }) => (kind === 'ran' && stopsAfterWrite(node)) || undefined).length > 0;
}

export const guardInnerCalls = defineRule({
  description: 'Require a write that must finish to guard the members that it calls after an await',
  messages: {
    unguarded:
      'After a plain await, the toolkit cannot tell that {{callee}}() belongs to this @mustFinish call, so closing the page cancels it, and this call fails halfway. Guard it, or add @stoppable.',
    halfDone:
      'Closing the page or logging out stops this body after its first write, so {{callee}}() is never called. Add @mustFinish.',
    guard: 'Guard the call, so that it finishes with this one.',
  },
  check(node, body, flow) {
    const { source, fn, holder, marks } = body;
    if (node.type !== 'CallExpression') return undefined;
    const data = { callee: source.getText(node.callee) };
    if (!marks.has('mustFinish')) {
      const isHalfDone = isWrite(body, node) && !mayHave(source, holder, 'mustFinish') && mayStopBetweenWrites(body, flow, node);
      return isHalfDone ? { node, messageId: 'halfDone', data } : undefined;
    }
    if (!fn.async || marks.has('stoppable')) return undefined;
    if (!decoratorsOfCallee(body, node.callee).length) return undefined;
    if (mayHave(source, memberOfCallee(body, node.callee)!, 'mustFinish')) return undefined;
    // What is handed to a guard is not awaited itself.
    if (!holdsUp(source, fn, node) || !isLate(body, flow, node)) return undefined;
    const suggest = Edits.suggest(body, 'guard', (edits) => (edits.guard(node), true));
    return { node, messageId: 'unguarded', data, suggest };
  },
});
