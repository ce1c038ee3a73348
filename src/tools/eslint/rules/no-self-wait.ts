import type { Body } from '../bodies';
import type { Use } from '../decorators';
import { touchedBy } from '../effects';
import { isLate } from '../late';
import { isInstance, memberOf } from '../members';
import { optionsOf } from '../options';
import { calledExport, originOf, valueOf } from '../origins';
import { holdsUp } from '../promises';
import { defineRule } from '../rule';
import { bare, contains, keyName, nodesIn, parametersOf, variableOf, type Call, type Node } from '../syntax';

/** What makes `flush` of a whole target wait for a member. */
const FLUSHED = ['debounce', 'throttle', 'batch', 'jitter', 'mustFinish'];
/** What ends a call that waits for itself. */
const RELEASING = ['latestOnly', 'dropWhileBusy', 'timeout'];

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
  const { marks } = body;
  const isOnInstance = body.isMember && isInstance(body, target);
  // Which key a call has cannot be told from here, and a `dispose` with a timeout ends.
  if (!isOnInstance ? second || !isOwn(body, target) : key) return false;
  if (wait === 'drain') return marks.has('mustFinish');
  if (wait === 'dispose') return !second && marks.has('mustFinish');
  if (second) return isOwn(body, second);
  return wait === 'whenIdle' || !isOnInstance || FLUSHED.some((each) => marks.has(each));
}

/** Whether a call passes on the body's parameters, none of which the body has changed. */
function hasSameArguments(body: Body, call: Call): boolean {
  const { source, fn } = body;
  const parameters = parametersOf(fn);
  const touched = nodesIn(source, fn.body).flatMap((node) => touchedBy(body, node).map((each) => originOf(source, each).root));
  const isPassedOn = (parameter: Node, argument: Node): boolean => {
    if (parameter.type === 'RestElement')
      return argument.type === 'SpreadElement' && isPassedOn(parameter.argument, argument.argument);
    const variable = argument.type === 'Identifier' && variableOf(source, argument.name, argument);
    return (
      !!variable &&
      variable.identifiers[0] === parameter &&
      !variable.references.some((each) => each.isWrite()) &&
      !touched.includes(parameter)
    );
  };
  return (
    parameters.length === call.arguments.length &&
    parameters.every((each, index) => isPassedOn(each, bare(call.arguments[index])))
  );
}

/** Whether a policy holds a call of the body's own member until the body has ended. */
function holdsBack(body: Body, use: Use, call: Call): boolean {
  const { source, fn } = body;
  const options = /^(limit|queueLatest|coalesce|cache)$/.test(use.name) && optionsOf(source, use);
  if (!options || options.has('lookup')) return false;
  const [key, concurrency] = [options.get('key'), options.get('concurrency')];
  const shares = use.name === 'coalesce' || use.name === 'cache';
  if (key && nodesIn(source, key).some(({ type }) => type === 'ThisExpression')) return false;
  if ((key || shares) && !hasSameArguments(body, call)) return false;
  // These make the policy forget the run that is in flight.
  if (shares) return !nodesIn(source, fn).some((node) => /^(invalidate|prime|reset)$/.test(calledExport(source, node)));
  return !concurrency || (concurrency.type === 'Literal' && concurrency.value === 1);
}

/** The policy under which a call of the body's own member or wrapped function hangs. */
function policyThatHangs(body: Body, call: Call): Use | undefined {
  const { holder, marks, uses } = body;
  const isOwnCall = holder.type === 'VariableDeclarator' ? isOwn(body, call.callee) : memberOf(body, call.callee) === holder;
  return isOwnCall && !RELEASING.some((each) => marks.has(each)) ? uses.find((use) => holdsBack(body, use, call)) : undefined;
}

export const noSelfWait = defineRule({
  description: 'Disallow a body to wait for its own end',
  messages: {
    hangs:
      '{{name}}() waits for this very call, so neither ends, and the user is left with a spinner for ever. Name the other members, ask before the first await, or do not wait for it.',
    cancels:
      'After a plain await, drain() cannot tell that this call is the logout, and cancels it, so the user can stay logged in. Add @stoppable, or log out in an undecorated method.',
    recurses:
      'Under {{name}}, this call waits for the body that makes it, so neither ends, and the user is left with a spinner for ever. Use a loop, or recurse in an undecorated method.',
  },
  check(node, body, flow) {
    const { source, fn } = body;
    if (node.type !== 'CallExpression') return undefined;
    const wait = calledExport(source, node);
    const isDrain = wait === 'drain' && node.arguments.length && body.isMember && isInstance(body, node.arguments[0]);
    if (isDrain && !body.marks.has('mustFinish') && isLate(body, flow, node)) return { node, messageId: 'cancels' };
    if (!holdsUp(source, fn, node)) return undefined;
    const policy = policyThatHangs(body, node);
    if (policy) return { node, messageId: 'recurses', data: { name: policy.name } };
    if (!/^(whenIdle|flush|dispose|drain)$/.test(wait) || !node.arguments.length) return undefined;
    return waitsForItself(body, wait, node) && isLate(body, flow, node)
      ? { node, messageId: 'hangs', data: { name: wait } }
      : undefined;
  },
});
