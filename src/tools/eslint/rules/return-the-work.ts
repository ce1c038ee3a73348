import type { Body } from '../bodies';
import { Edits } from '../edits';
import { writesState } from '../effects';
import { isLink, isPause } from '../promises';
import { defineRule } from '../rule';
import { bare, callsMethod, contains, functionAround, isFunction, nodesIn, receiverOf, userOf, type Node } from '../syntax';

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

/** Whether this is a `forEach` whose function waits, which nothing waits for in turn. */
function isAsyncForEach({ source }: Body, node: Node): boolean {
  const fn = callsMethod(node, /^forEach$/) && node.arguments.length > 0 && bare(node.arguments[0]);
  return !!fn && isFunction(fn) && nodesIn(source, fn).some((each) => isPause(each) && functionAround(each) === fn);
}

/** Whether this is a `void task().catch(…)` beside what the body is really for. */
function isAside(body: Body, node: Node): boolean {
  if (userOf(node).type !== 'UnaryExpression' || !callsMethod(node, /^catch$/) || isLink(receiverOf(node)!)) return false;
  return nodesIn(body.source, body.fn.body).some(
    (other) => functionAround(other) === body.fn && !contains(node, other) && writesState(body, other),
  );
}

export const returnTheWork = defineRule({
  description: 'Require a body to await or return its promise chain',
  messages: {
    dropped:
      'The call ends before this chain does, so the user sees no spinner, and no policy or error handler covers the work. Await it, or return it.',
    forEach:
      'The call ends before these callbacks do, so the user sees no spinner, and no policy or error handler covers the work. Use for…of, or await Promise.all with map.',
    wait: 'Wait for the chain.',
  },
  check(node, body, flow) {
    if (!(isLink(node) || isAsyncForEach(body, node)) || functionAround(node) !== body.fn || isAside(body, node))
      return undefined;
    const user = userOf(node);
    const statement = user.type === 'UnaryExpression' && user.operator === 'void' ? userOf(user) : user;
    if (statement.type !== 'ExpressionStatement') return undefined;
    const isOtherWork = (other: Node): boolean =>
      isPause(other) ||
      (other.type === 'ReturnStatement' &&
        !!other.argument &&
        flow.before(other, (step) => step.node === node || undefined).length > 0);
    if (flow.nodes.some((other) => functionAround(other) === body.fn && isOtherWork(other))) return undefined;
    if (!isLink(node)) return { node, messageId: 'forEach' };
    return { node, messageId: 'dropped', suggest: Edits.suggest(body, 'wait', (edits) => awaitChain(body, statement, edits)) };
  },
});
