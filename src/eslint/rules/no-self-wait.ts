import type { Body } from '../bodies';
import { isLate } from '../late';
import { calledExport, isThis, originOf, valueOf } from '../origins';
import { callerOf, isWaitedFor } from '../promises';
import { defineRule } from '../rule';
import { contains, functionAround, keyName, type Call, type Node } from '../syntax';

/** What makes `flush` of a whole target wait for a member. */
const FLUSHED = ['debounce', 'throttle', 'batch', 'jitter', 'mustFinish'];

/** Whether an expression is the body's own member or wrapped function, its name, or a list with one of them. */
function isOwn(body: Body, node: Node | null): boolean {
  const { source, holder } = body;
  if (!node) return false;
  const { root, path } = originOf(source, node);
  if (root.type === 'ArrayExpression')
    return (
      !path.length &&
      !contains(root, node.type === 'Identifier' ? node : holder) &&
      root.elements.some((each) => isOwn(body, each))
    );
  if (holder.type === 'VariableDeclarator') return !path.length && root === valueOf(source, holder.id);
  const name = root.type === 'ThisExpression' ? path.join('.') : keyName(root, true);
  return name !== '*' && 'computed' in holder && 'key' in holder && name === keyName(holder.key, holder.computed);
}

function waitsForItself(body: Body, wait: string, { arguments: [target, second, key] }: Call): boolean {
  const { source, fn, holder, marks } = body;
  // In a method of a command object, `this` is that object.
  const isInstance = body.isMember && (fn.type === 'ArrowFunctionExpression' || fn.parent === holder) && isThis(source, target);
  // Which key a call has cannot be told from here, and a `dispose` with a timeout ends.
  if (!isInstance ? second || !isOwn(body, target) : key) return false;
  if (wait === 'dispose') return !second && marks.has('mustFinish');
  if (second) return isOwn(body, second);
  return wait === 'whenIdle' || !isInstance || FLUSHED.some((each) => marks.has(each));
}

function holdsUpBody(body: Body, node: Node): boolean {
  const fn = functionAround(node)!;
  return isWaitedFor(body.source, node) && (fn === body.fn || holdsUpBody(body, callerOf(body.source, fn)!));
}

export const noSelfWait = defineRule({
  description: 'Disallow a body to wait for its own end',
  messages: {
    hangs:
      '{{wait}}() waits for this very call, so neither ends, and the user is left with a spinner for ever. Name the other members, ask before the first await, or do not wait for it.',
  },
  check(node, body, flow) {
    const wait = calledExport(body.source, node);
    if (node.type !== 'CallExpression' || !/^(whenIdle|flush|dispose)$/.test(wait) || !node.arguments.length) return undefined;
    const hangs = waitsForItself(body, wait, node) && holdsUpBody(body, node) && isLate(body, flow, node);
    return hangs ? { node, messageId: 'hangs', data: { wait } } : undefined;
  },
});
