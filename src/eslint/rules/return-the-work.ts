import type { Body } from '../bodies';
import { Edits } from '../edits';
import { isLink, isPause } from '../promises';
import { defineRule } from '../rule';
import { functionAround, userOf, type Node } from '../syntax';

/** Whether nothing of the function comes after a statement. */
function isLast(statement: Node, fn: Node): boolean {
  const parent = statement.parent!;
  if (parent.type === 'BlockStatement') return parent.body.at(-1) === statement && isLast(parent, fn);
  return parent === fn || (parent.type === 'IfStatement' && isLast(parent, fn));
}

function awaitChain({ source, fn }: Body, statement: Node, edits: Edits): boolean {
  // An `await` further up would change the order of what follows it.
  if (!isLast(statement, fn)) return false;
  const first = source.getFirstToken(statement)!;
  const keyword = fn.generator ? 'yield' : 'await';
  if (first.value !== 'void') edits.insert(first.range[0], `${keyword} `);
  else edits.replace(first.range, keyword);
  if (fn.async || fn.generator) return true;

  const { parent, returnType } = fn;
  const isMethod = parent.type === 'MethodDefinition' || (parent.type === 'Property' && parent.method);
  const start = !isMethod ? fn : parent.computed ? source.getTokenBefore(parent.key, ({ value }) => value === '[')! : parent.key;
  edits.insert(start.range[0], 'async ');
  if (returnType?.typeAnnotation.type === 'TSVoidKeyword') edits.replace(returnType.typeAnnotation.range, 'Promise<void>');
  return true;
}

export const returnTheWork = defineRule({
  description: 'Require a body to await or return its promise chain',
  messages: {
    dropped:
      'The call ends before this chain does, so the user sees no spinner, and no policy or error handler covers the work. Await it, or return it.',
    wait: 'Wait for the chain.',
  },
  check(node, body, flow) {
    if (!isLink(node) || functionAround(node) !== body.fn) return undefined;
    const user = userOf(node);
    const statement = user.type === 'UnaryExpression' && user.operator === 'void' ? userOf(user) : user;
    if (statement.type !== 'ExpressionStatement') return undefined;
    const isOtherWork = (other: Node): boolean =>
      isPause(other) ||
      (other.type === 'ReturnStatement' &&
        !!other.argument &&
        flow.before(other, (step) => step.node === node || undefined).length > 0);
    if (flow.nodes.some((other) => functionAround(other) === body.fn && isOtherWork(other))) return undefined;
    return { node, messageId: 'dropped', suggest: Edits.suggest(body, 'wait', (edits) => awaitChain(body, statement, edits)) };
  },
});
