import { bodyAround, type Body } from '../bodies';
import { Edits } from '../edits';
import { asksForTracker } from '../guards';
import { isLate } from '../late';
import { calledExport } from '../origins';
import { callerOf } from '../promises';
import { defineRule } from '../rule';
import { functionAround, keyName, userOf, variableOf, type Call, type Node, type Source } from '../syntax';

const TIMERS = /^((window|globalThis)\.)?(set(Timeout|Interval|Immediate)|queueMicrotask|request(AnimationFrame|IdleCallback))$/;

/** Whether a node is run by a timer, and so never while a body is on the stack. */
function isInTimer(source: Source, node: Node): boolean {
  const fn = functionAround(node);
  if (!fn) return false;
  if (callerOf(source, fn)) return isInTimer(source, fn);
  const call = userOf(fn);
  const name = call.type === 'CallExpression' ? source.getText(call.callee) : '';
  return TIMERS.test(name) && !variableOf(source, name, call)?.defs.length;
}

/** The nearest body in whose text a node is. */
function bodyOf(source: Source, node: Node): Body | undefined {
  const fn = functionAround(node);
  return fn && (bodyAround(source, node) ?? bodyOf(source, fn));
}

/** Whether a call asks for the body's own tracker, in words that mean the same at its start. */
function asksForOwn({ holder }: Body, { arguments: [target, name] }: Call): boolean {
  if (!target) return true;
  const isOwnName =
    name?.type === 'Literal' && 'key' in holder && name.value === keyName(holder.key, 'computed' in holder && holder.computed);
  return isOwnName && target.type === 'ThisExpression';
}

function hoist(body: Body, call: Call, edits: Edits): boolean {
  if (!asksForOwn(body, call)) return false;
  const variable = call.parent;
  const isAlone = variable.type === 'VariableDeclarator' && variable.parent.declarations.length === 1;
  const block = isAlone && variable.parent.parent;
  // A statement that only names the tracker moves as it is, unless that name means something else outside its block.
  if (
    block &&
    block.type === 'BlockStatement' &&
    variable.id.type === 'Identifier' &&
    edits.freeName(variable.id.name, block) === variable.id.name
  ) {
    edits.remove(variable.parent);
    edits.prepend(body.fn.body, body.source.getText(variable.parent).replace(/;?$/, ';'));
  } else edits.replace(call.range, edits.tracker(call));
  return true;
}

export const runBeforeAwait = defineRule({
  description: 'Require the run tracker to be taken before the first await',
  messages: {
    late: '{{name}}() throws after an await or in a later callback, so the call fails halfway and the user gets an error. Take the tracker at the start of the body.',
    hoist: 'Take the tracker at the start of the body.',
  },
  bodyOf,
  check(node, body, flow) {
    const { source } = body;
    if (node.type !== 'CallExpression' || !asksForTracker(source, node)) return undefined;
    if (!(bodyAround(source, node) ? isLate(body, flow, node) : isInTimer(source, node))) return undefined;
    const suggest = Edits.suggest(body, 'hoist', (edits) => hoist(body, node, edits));
    return { node, messageId: 'late', data: { name: calledExport(source, node) }, suggest };
  },
});
