import type { Body } from './bodies';
import { trackerPart, usesRun } from './guards';
import { calledExport, ITERATORS, valueOf } from './origins';
import { callerOf, isLink, isPause, isRunInAction, nextLink } from './promises';
import { isLogging, isShared } from './sharing';
import {
  bare,
  callsMethod,
  contains,
  dressed,
  functionAround,
  isFunction,
  lastName,
  nodesIn,
  userOf,
  type Call,
  type Node,
  type Source,
} from './syntax';

/** Names that are taken for writes even where their result is used. */
const SETTERS = /^#?(set|update)([A-Z]|$)/;
/** Names of what has to be done however a call ends. */
const CLEANERS =
  /^#?(abort|cancel|clean[uU]p|clear(Timeout|Interval)|close|delete|destroy|dispose|release|remove|revoke|roll[bB]ack|unlock|unsubscribe)/;

export function isUnused(source: Source, node: Node): boolean {
  const user = userOf(node);
  if (user.type === 'ExpressionStatement' || (user.type === 'UnaryExpression' && user.operator === 'void')) return true;
  if (user.type === 'LogicalExpression') return user.right === dressed(node) && isUnused(source, user);
  if (user.type === 'ConditionalExpression') return user.test !== dressed(node) && isUnused(source, user);
  if (user.type === 'SequenceExpression') return user.expressions.at(-1) !== dressed(node) || isUnused(source, user);
  if (isPause(user) && user.type !== 'ForOfStatement') return isUnused(source, user);
  const link = nextLink(node);
  if (link) return lastName(link.callee) !== 'then' && isUnused(source, link);
  const caller = (isFunction(user) || user.type === 'ReturnStatement') && callerOf(source, functionAround(node)!);
  return !!caller && (/^(finally|forEach)$/.test(lastName(caller.callee)) || isUnused(source, caller));
}

/** The variables and properties that a pattern assigns to. */
function placesIn(node: Node | null): Node[] {
  if (node?.type === 'ArrayPattern') return node.elements.flatMap(placesIn);
  if (node?.type === 'ObjectPattern')
    return node.properties.flatMap((each) => placesIn(each.type === 'Property' ? each.value : each));
  if (node?.type === 'AssignmentPattern') return placesIn(node.left);
  if (node?.type === 'RestElement') return placesIn(node.argument);
  return node ? [bare(node)] : [];
}

/** Whether a call is all that a `runInAction` could be there for, so that it writes even though its result is used. */
function isPointOfAction(body: Body, call: Call): boolean {
  const { source } = body;
  const action = isShared(body, call.callee) && actionAround(body, call);
  const writes = (node: Node): boolean =>
    node.type === 'CallExpression'
      ? isMadeForEffect(source, node) && !isLogging(source, node.callee)
      : touchedBy(body, node).length > 0;
  return !!action && !action.arguments.flatMap((each) => nodesIn(source, each)).some(writes);
}

function isMadeForEffect(source: Source, call: Call, callee: Node = call.callee): boolean {
  return isUnused(source, call) || SETTERS.test(lastName(callee));
}

function touchedByCall(body: Body, call: Call): Node[] {
  const { source } = body;
  // A function that is written in place speaks for itself.
  const written = (node: Node): boolean => isFunction(bare(node)) || bare(node).type === 'CallExpression';
  if (isLink(call) || isRunInAction(source, call))
    return call.arguments.filter((each) => !written(each) && isMadeForEffect(source, call, each));
  if ([call.callee, ...call.arguments].some((each) => isFunction(each) && callerOf(source, each))) return [];
  if (usesRun(body, call)) return [];
  if (callsMethod(call, ITERATORS) && isUnused(source, call)) return [call.callee, ...call.arguments.slice(0, 1)];
  const isMerge = source.getText(call.callee) === 'Object.assign' || /^(set|remove)$/.test(calledExport(source, call, /^mobx$/));
  return isMerge ? call.arguments.slice(0, 1) : isMadeForEffect(source, call) || isPointOfAction(body, call) ? [call.callee] : [];
}

/** The properties that a node assigns to, or the functions that it calls for their effect. */
export function touchedBy(body: Body, node: Node): Node[] {
  if (node.type === 'CallExpression') return touchedByCall(body, node);
  const isChange = node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete');
  const places = placesIn(node.type === 'AssignmentExpression' ? node.left : isChange ? node.argument : null);
  return places.filter(({ type }) => type === 'MemberExpression');
}

/** The `runInAction` whose function has this node in it. */
export function actionAround({ source, fn }: Body, node: Node): Call | undefined {
  for (let inner = functionAround(node); inner && inner !== fn; inner = functionAround(inner)) {
    const caller = callerOf(source, inner);
    if (caller && isRunInAction(source, caller)) return caller;
  }
  return undefined;
}

/** Whether this is a function of the body's own that writes, and never looks at the run. */
function isWritingHelper(body: Body, node: Node): boolean {
  const helper = valueOf(body.source, node);
  const nodes = isFunction(helper) && contains(body.fn.body, helper) ? nodesIn(body.source, helper) : [];
  const writes = (each: Node): boolean =>
    each.type === 'AssignmentExpression' && touchedBy(body, each).some((place) => isShared(body, place));
  return nodes.some(writes) && nodes.every((each) => trackerPart(body, each) === undefined);
}

/** Whether a node changes what outlives the call: `this`, a parameter, or anything in a `runInAction`. Logging does not count. */
export function writesState(body: Body, node: Node): boolean {
  const touched = touchedBy(body, node).filter((each) => node.type !== 'CallExpression' || !isLogging(body.source, each));
  if (isRunInAction(body.source, node) || actionAround(body, node)) return touched.length > 0;
  return touched.some((each) => isShared(body, each) || isWritingHelper(body, each));
}

/** Whether a node gives back what this very call has taken, such as a lock or its share of a counter. */
export function isCleanup(node: Node): boolean {
  if (node.type === 'CallExpression') return CLEANERS.test(lastName(node.callee));
  return 'operator' in node && /^(--|-=|delete)$/.test(node.operator);
}
