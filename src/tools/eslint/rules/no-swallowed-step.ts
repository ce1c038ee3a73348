import { anyBodyAround, type Body } from '../bodies';
import { isUnused } from '../effects';
import type { Flow, Judge } from '../flow';
import { isGuard } from '../guards';
import { handlersAround } from '../handlers';
import { decoratorsOfCallee } from '../members';
import { optionsOf } from '../options';
import { callerOf, combinatorOf, isPause } from '../promises';
import { defineRule } from '../rule';
import { callsMethod, contains, dressed, functionAround, isFunction, readsOf, userOf, type Node, type Source } from '../syntax';

/** Words of a condition that looks whether the step has failed, as `stateOf(this, 'save').error` does. */
const FAILURE_TEST = /stateOf|error|fail/i;

function swallowsErrors(body: Body, callee: Node): boolean {
  return decoratorsOfCallee(body, callee).some((use) => {
    const option = optionsOf(body.source, use)?.get('swallowErrors');
    return option?.type === 'Literal' && option.value === true;
  });
}

function isReturned(value: Node): boolean {
  const user = userOf(value);
  return user.type === 'ReturnStatement' || isFunction(user);
}

/** The pause at which the body waits for a promise, also through a guard or `Promise.all`. */
function pauseFor(body: Body, promise: Node): Node | undefined {
  const user = userOf(promise);
  if (isPause(user)) return user;
  if (user.type === 'ArrayExpression' || combinatorOf(user) === 'all' || isGuard(body, user)) return pauseFor(body, user);
  const caller = isReturned(promise) && callerOf(body.source, functionAround(promise)!);
  return caller && callsMethod(caller, /^map$/) ? pauseFor(body, caller) : undefined;
}

/** Whether the code allows for a value to be `undefined`. */
function isTested(source: Source, value: Node): boolean {
  const user = userOf(value);
  if (user.type === 'UnaryExpression') return user.operator !== 'void';
  if (user.type === 'BinaryExpression') return /^[!=]=/.test(user.operator);
  if (user.type === 'LogicalExpression') return user.left === dressed(value) || isTested(source, user);
  if (user.type === 'MemberExpression') return user.optional;
  return 'test' in user ? user.test === dressed(value) : readsOf(source, value).some((read) => isTested(source, read));
}

/** Handing the result back to the caller is no use of it. */
function isResultUsed(source: Source, pause: Node): boolean {
  const isUse = (value: Node): boolean => !isUnused(source, value) && !isReturned(value);
  const reads = readsOf(source, pause);
  return reads.length ? reads.some(isUse) : isUse(pause);
}

/** Whether the body can go on from a pause to wait for another call, and has not looked for a failure. */
function awaitsMore(body: Body, flow: Flow, pause: Node): boolean {
  const isUnchecked: Judge = ({ kind, node }) => {
    if (kind === 'held' || kind === 'failed') return FAILURE_TEST.test(body.source.getText(node)) ? false : undefined;
    return node === pause ? kind === 'ran' : undefined;
  };
  return flow.nodes.some((node) => {
    if (node.type !== 'CallExpression' || functionAround(node) !== functionAround(pause)) return false;
    const isWaitedFor = pauseFor(body, node) || (isReturned(node) && decoratorsOfCallee(body, node.callee).length > 0);
    const isCleanup = handlersAround(body, node).some((handler) => !contains(handler.node, pause));
    return isWaitedFor && !isCleanup && flow.before(node, isUnchecked).length > 0;
  });
}

export const noSwallowedStep = defineRule({
  description: 'Disallow going on after a member that swallows its errors',
  messages: {
    swallowed:
      '{{callee}}() has swallowErrors, so when it fails, this body goes on with undefined as if it had succeeded. Remove swallowErrors, or check the result.',
  },
  bodyOf: anyBodyAround,
  check(node, body, flow) {
    const { source } = body;
    const pause = node.type === 'CallExpression' && swallowsErrors(body, node.callee) && pauseFor(body, node);
    if (!pause || isTested(source, pause) || !(isResultUsed(source, pause) || awaitsMore(body, flow, pause))) return undefined;
    return { node, messageId: 'swallowed', data: { callee: source.getText(node.callee) } };
  },
});
