import { Edits } from '../edits';
import { isLate } from '../late';
import { decoratorsOfCallee } from '../members';
import { holdsUp } from '../promises';
import { defineRule } from '../rule';

export const guardInnerCalls = defineRule({
  description: 'Require a write that must finish to guard the members that it calls after an await',
  messages: {
    unguarded:
      'After a plain await, the toolkit cannot tell that {{callee}}() belongs to this @mustFinish call, so closing the page cancels it, and the write is lost. Guard it, or add @stoppable.',
    guard: 'Guard the call, so that it finishes with this one.',
  },
  check(node, body, flow) {
    const { source, fn, marks } = body;
    if (node.type !== 'CallExpression' || !marks.has('mustFinish') || !fn.async || marks.has('stoppable')) return undefined;
    const decorators = decoratorsOfCallee(body, node.callee);
    if (!decorators.length || decorators.some(({ name }) => name === 'mustFinish')) return undefined;
    // What is handed to a guard is not awaited itself.
    if (!holdsUp(source, fn, node) || !isLate(body, flow, node)) return undefined;
    const suggest = Edits.suggest(body, 'guard', (edits) => (edits.guard(node), true));
    return { node, messageId: 'unguarded', data: { callee: source.getText(node.callee) }, suggest };
  },
});
