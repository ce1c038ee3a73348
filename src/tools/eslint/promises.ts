import { calledExport, ITERATORS } from './origins';
import {
  callsMethod,
  dressed,
  functionAround,
  isFunction,
  lastName,
  readsOf,
  receiverOf,
  userOf,
  type Call,
  type FunctionNode,
  type MethodCall,
  type Node,
  type Source,
} from './syntax';

/** Whether this is a call of `then`, `catch` or `finally`. */
export function isLink(node: Node): node is MethodCall {
  return callsMethod(node, /^(then|catch|finally)$/);
}

/** The link that is chained to a promise. */
export function nextLink(node: Node): Call | undefined {
  const member = userOf(node);
  const call = member.type === 'MemberExpression' && userOf(member);
  return call && isLink(call) && receiverOf(call) === node ? call : undefined;
}

/** The function of a link that is given the promise's failure. */
export function failureHandlerOf(link: Call): Node | undefined {
  const name = lastName(link.callee);
  return name === 'finally' ? undefined : link.arguments[name === 'then' ? 1 : 0];
}

/** `all` for `Promise.all(…)`, and so on; '' for anything else. */
export function combinatorOf(node: Node): string {
  return callsMethod(node, /^(all|allSettled|any|race)$/) && lastName(receiverOf(node)!) === 'Promise'
    ? lastName(node.callee)
    : '';
}

/** Whether its function stops here until a promise has settled. */
export function isPause(node: Node): boolean {
  return node.type === 'AwaitExpression' || node.type === 'YieldExpression' || (node.type === 'ForOfStatement' && node.await);
}

export function isRunInAction(source: Source, node: Node): boolean {
  return calledExport(source, node, /^mobx$/) === 'runInAction';
}

/** The function with MobX's `action` or `flow` around it, if it has one. */
export function withMobxWrapper(source: Source, fn: Node): Node {
  return dressed(/^(action|flow)$/.test(calledExport(source, userOf(fn), /^mobx$/)) ? userOf(fn) : fn);
}

/** The call that is known to run a function which is written in place: later if it is a link, and otherwise at once. */
export function callerOf(source: Source, fn: FunctionNode): Call | undefined {
  const given = withMobxWrapper(source, fn);
  const call = given.parent!;
  if (call.type !== 'CallExpression') return undefined;
  return call.callee === given || isLink(call) || callsMethod(call, ITERATORS) || isRunInAction(source, call) ? call : undefined;
}

/** Whether the function around a promise does not end before it. */
export function isWaitedFor(source: Source, node: Node, seen: Set<Node> = new Set()): boolean {
  // Variables can name each other.
  if (seen.has(node)) return false;
  seen.add(node);
  const user = userOf(node);
  if (isPause(user) || user.type === 'ReturnStatement' || isFunction(user)) return true;
  if (user.type === 'ArrayExpression') return /^all/.test(combinatorOf(userOf(user))) && isWaitedFor(source, userOf(user), seen);
  if (user.type === 'CallExpression' && /^all/.test(combinatorOf(user))) return isWaitedFor(source, user, seen);
  const link = nextLink(node);
  return (link ? [link] : readsOf(source, node)).some((each) => isWaitedFor(source, each, seen));
}

/** Whether a function does not end before a promise that it makes, itself or in a callback whose time is known. */
export function holdsUp(source: Source, outer: FunctionNode, node: Node): boolean {
  const fn = functionAround(node)!;
  return isWaitedFor(source, node) && (fn === outer || holdsUp(source, outer, callerOf(source, fn)!));
}
