import { isDriven, type Body } from './bodies';
import { calledExport, originOf, valueOf } from './origins';
import { combinatorOf, failureHandlerOf, isLink, isPause } from './promises';
import {
  bare,
  callsMethod,
  childrenOf,
  contains,
  lastName,
  nodesIn,
  receiverOf,
  userOf,
  variableOf,
  type Node,
  type Source,
} from './syntax';

/** Reading a response is aborted with its request. */
const BODY_READERS = /^(json|text|blob|bytes|arrayBuffer|formData|read|getReader)$/;

export function asksForTracker(source: Source, node: Node): boolean {
  return /^(currentRun|getCurrentRunTracker)$/.test(calledExport(source, node));
}

/** Which part of the run tracker this is: `signal.aborted`, say, or '' for the whole. Undefined if it is none. */
export function trackerPart({ source, tracker }: Body, node: Node): string | undefined {
  const { root, path } = originOf(source, node);
  return root === tracker || asksForTracker(source, root) ? path.join('.') : undefined;
}

export function isGuard(body: Body, node: Node): boolean {
  return node.type === 'CallExpression' && /^(guard|sleep)$/.test(trackerPart(body, node.callee) ?? '');
}

/** Whether this is a call that throws once the run is cancelled. */
export function isThrowingCheck(body: Body, node: Node): boolean {
  const part = node.type === 'CallExpression' && trackerPart(body, node.callee);
  return part === 'throwCancelationIfRunNotLatest' || part === 'signal.throwIfAborted';
}

/** Whether an expression hands the run's signal or tracker to something, or has a guard in it. */
export function usesRun(body: Body, start: Node): boolean {
  const { source } = body;
  const seen = new Set<Node>();

  function uses(node: Node): boolean {
    if (seen.has(node)) return false;
    seen.add(node);
    const part = trackerPart(body, node);
    if (part !== undefined) return /^(|signal|guard|sleep)$/.test(part);
    // What an earlier request has brought is no longer tied to the run.
    if (isPause(node)) return false;
    if (callsMethod(node, BODY_READERS)) {
      const { root } = originOf(source, receiverOf(node)!);
      if (root.type === 'AwaitExpression' && !isGuard(body, bare(root.argument)) && uses(root.argument)) return true;
    }
    if (node.type === 'Identifier') return uses(valueOf(source, node));
    if (node.type === 'MemberExpression') return uses(node.object);
    if (node.type === 'Property') return uses(node.value);
    // A call of the body itself starts another run.
    return !contains(node, body.fn) && childrenOf(source, node).some(uses);
  }

  return uses(start);
}

/** What a list holds that is written in place, or is a variable that is filled by `push`. */
function itemsOf(source: Source, list: Node): (Node | null)[] | undefined {
  const value = valueOf(source, list);
  if (value.type !== 'ArrayExpression') return undefined;
  const uses = (list.type === 'Identifier' && variableOf(source, list.name, list)?.references) || [];
  const pushed = uses.flatMap(({ identifier }) => {
    const call = userOf(userOf(identifier));
    return callsMethod(call, /^(push|unshift)$/) && receiverOf(call) === identifier ? call.arguments : [];
  });
  return value === list || pushed.length ? [...value.elements, ...pushed] : undefined;
}

/** Whether a promise rejects when the run is cancelled: `always`, or at least in part. */
export function endsWithRun(body: Body, start: Node, always: boolean): boolean {
  const { source } = body;
  const seen = new Set<Node>();
  const each = (nodes: (Node | null | undefined)[]): boolean => nodes[always ? 'every' : 'some']((node) => !!node && ends(node));

  function ends(given: Node): boolean {
    const node = valueOf(source, given);
    if (seen.has(node)) return usesRun(body, node);
    seen.add(node);
    if (isLink(node)) {
      const handler = failureHandlerOf(node);
      if (handler && !nodesIn(source, valueOf(source, handler)).some(({ type }) => type === 'ThrowStatement')) return false;
      return ends(receiverOf(node)!) || (lastName(node.callee) === 'then' && node.arguments.some((fn) => usesRun(body, fn)));
    }
    if (node.type === 'ConditionalExpression') return each([node.consequent, node.alternate]);
    const writes = node.type === 'Identifier' && variableOf(source, node.name, node)?.references.filter((use) => use.isWrite());
    if (writes && writes.length) return each(writes.map((write) => write.writeExpr));
    const combinator = combinatorOf(node);
    if (combinator === 'allSettled') return false;
    const [list] = combinator && node.type === 'CallExpression' ? node.arguments : [];
    const items = list && itemsOf(source, bare(list));
    if (!items) return usesRun(body, node);
    return combinator === 'race' ? items.some((item) => !!item && usesRun(body, item)) : each(items);
  }

  return ends(start);
}

/** What a pause waits for. */
export function awaitedBy(pause: Node): Node {
  return ('argument' in pause ? pause.argument : pause.type === 'ForOfStatement' && pause.right) || pause;
}

/** Whether the body goes on after this pause although it has been cancelled. */
export function isUnguarded(body: Body, pause: Node): boolean {
  return !isDriven(body, pause) && !endsWithRun(body, awaitedBy(pause), true);
}

/** Whether a cancellation of the run is thrown into the body here. */
export function throwsCancellation(body: Body, node: Node): boolean {
  return isPause(node) ? !isDriven(body, node) && endsWithRun(body, awaitedBy(node), false) : isThrowingCheck(body, node);
}
