import type { TSESTree } from '@typescript-eslint/utils';
import type { Body } from './bodies';
import { touchedBy } from './effects';
import type { Judge, Step } from './flow';
import { awaitedBy, isGuard, isThrowingCheck, isUnguarded, throwsCancellation, trackerPart } from './guards';
import { exportOf, originOf, valueOf } from './origins';
import { callerOf, failureHandlerOf, isLink, isPause } from './promises';
import {
  bare,
  contains,
  isFunction,
  isPropertyName,
  lastName,
  nodesIn,
  receiverOf,
  type Call,
  type Node,
  type Source,
} from './syntax';

/** Whether a simple condition proves something, by holding or by failing. Comparisons are given as if they were `===`. */
type Proof = (condition: Node, holds: boolean) => boolean;

export function isComparison(node: Node): node is TSESTree.BinaryExpression {
  return node.type === 'BinaryExpression' && /^[!=]==?$/.test(node.operator);
}

/** Takes apart the condition of a step. */
export function proves(source: Source, { kind, node: start }: Step, proof: Proof): boolean {
  const seen = new Set<Node>();

  function by(given: Node, holds: boolean): boolean {
    const node = bare(given);
    if (seen.has(node)) return false;
    seen.add(node);
    if (node.type === 'UnaryExpression' && node.operator === '!') return by(node.argument, !holds);
    if (node.type === 'LogicalExpression') {
      const sides = [by(node.left, holds), by(node.right, holds)];
      return (node.operator === '&&') === holds ? sides.includes(true) : !sides.includes(false);
    }
    if (isComparison(node)) {
      const isEqual = node.operator.startsWith('=') === holds;
      const { right } = node;
      return right.type === 'Literal' && typeof right.value === 'boolean'
        ? by(node.left, right.value === isEqual)
        : proof(node, isEqual);
    }
    const helper = node.type === 'CallExpression' && !node.arguments.length && valueOf(source, node.callee);
    if (helper && isFunction(helper)) return by(helper.body, holds);
    if (node.type !== 'Identifier') return proof(node, holds);
    // An answer that was stored before a pause is out of date.
    const { root, path } = originOf(source, node);
    const stored = source.getScope(node).references.find((each) => each.identifier === node)?.resolved?.identifiers[0] ?? root;
    if (source.getTokensBetween(stored, node).some(({ value }) => value === 'await' || value === 'yield')) return false;
    return path.length ? proof(node, holds) : by(root, holds);
  }

  return (kind === 'held' || kind === 'failed') && by(start, kind === 'held');
}

/** Whether `local` is the ticket that a call has drawn from `field`, or left there, to tell whether a newer call has come. */
function isTicket(body: Body, field: Node, local: Node): boolean {
  const { source, fn } = body;
  if (local.type !== 'Identifier' || originOf(source, field).root.type !== 'ThisExpression') return false;
  const [a, b] = [source.getText(field), local.name];
  return nodesIn(source, fn).some((node) => {
    const text = node.type === 'VariableDeclarator' || node.type === 'AssignmentExpression' ? source.getText(node) : '';
    const tight = text.replace(/\s/g, '');
    return tight === `${b}=${a}` ? mayTellCallsApart(body, field, node) : tight === `${a}=${b}` || tight === `${b}=++${a}`;
  });
}

/** A field that was only copied does, if this call may have changed it before, or if no argument goes into the request. */
function mayTellCallsApart(body: Body, field: Node, copy: Node): boolean {
  const { source, fn, tracker } = body;
  const nodes = nodesIn(source, fn.body);
  const changes = (node: Node): boolean =>
    touchedBy(body, node).some((each) => node.type === 'CallExpression' || source.getText(each) === source.getText(field));
  const isArgument = (node: Node): boolean => {
    const { root } = originOf(source, node);
    return root !== tracker && fn.params.some((each) => each === root);
  };
  // A resource's argument is its input, which the field may well be.
  return (
    body.marks.has('resource') ||
    nodes.some((node) => node.range[1] <= copy.range[0] && changes(node)) ||
    !nodes
      .filter(isPause)
      .some((pause) => nodesIn(source, awaitedBy(pause)).some((node) => !isPropertyName(node) && isArgument(node)))
  );
}

/** Whether the run cannot have been cancelled, just after this step. */
export function provesLive(body: Body, step: Step): boolean {
  const { kind, node } = step;
  if (kind === 'ran') return isPause(node) ? !isUnguarded(body, node) : isThrowingCheck(body, node);
  return proves(body.source, step, (condition, holds) => {
    if (condition.type === 'CallExpression') return holds && trackerPart(body, condition.callee) === 'isRunStillLatest';
    if (!isComparison(condition)) return !holds && trackerPart(body, condition) === 'signal.aborted';
    const { left, right } = condition;
    return holds && !body.marks.has('timeout') && (isTicket(body, left, right) || isTicket(body, right, left));
  });
}

/** Whether this is a caught error, or a property of one. */
export function isOfError(source: Source, node: Node): boolean {
  const { root } = originOf(source, node);
  const { parent } = root;
  if (parent?.type === 'CatchClause') return true;
  const link = isFunction(parent) && parent.params[0] === root && callerOf(source, parent);
  return !!link && isLink(link) && contains(failureHandlerOf(link), root);
}

function namesCancellation(source: Source, node: Node): boolean {
  return /cancel|abort/i.test(exportOf(source, node) || source.getText(node));
}

/** Whether this step is taken only for a cancellation, so that what follows is meant for one. */
export function provesCancellation(body: Body, step: Step): boolean {
  return proves(body.source, step, (condition, holds) => {
    const test = condition.type === 'CallExpression' ? condition.callee : condition;
    return trackerPart(body, test) === 'isRunStillLatest' ? !holds : holds && namesCancellation(body.source, test);
  });
}

/** The code that a caught error comes from. */
function nodesThatThrow(source: Source, error: Node): Node[] {
  const handler = originOf(source, error).root.parent;
  const link = isFunction(handler) && callerOf(source, handler);
  const covered = handler?.type === 'CatchClause' ? handler.parent.block : link && receiverOf(link);
  return covered ? nodesIn(source, covered) : [];
}

/** Whether this is axios's test of an error that may be a guard's, which it does not know. */
function missesGuard(body: Body, { callee, arguments: [error] }: Call): boolean {
  const { source } = body;
  if (!error || (source.getText(callee) !== 'axios.isCancel' && !/(^|\.)isCancel$/.test(exportOf(source, callee, /^axios$/))))
    return false;
  return nodesThatThrow(source, error).some((node) => isGuard(body, node) || isThrowingCheck(body, node));
}

/** Whether this narrows the error to one of axios's, which is what axios throws when the run's signal aborts. */
function keepsAxiosAbort(body: Body, test: Node, error: Node): boolean {
  const isSignal = (node: Node): boolean => trackerPart(body, node) === 'signal';
  return /^(is)?AxiosError$/.test(lastName(test)) && nodesThatThrow(body.source, error).some(isSignal);
}

/** Whether the caught error is known to be no cancellation, after this step. */
function provesFailure(body: Body, step: Step): boolean {
  const { source } = body;
  return proves(source, step, (condition, holds) => {
    const isAbout = (node: Node): boolean => isOfError(source, node);
    if (condition.type === 'CallExpression') {
      if (missesGuard(body, condition)) return false;
      if (condition.arguments.some((each) => trackerPart(body, each) === 'signal.reason'))
        return !holds && namesCancellation(source, condition.callee);
      if (holds && condition.arguments.some((error) => keepsAxiosAbort(body, condition.callee, error))) return false;
      // A test that is written elsewhere gets the benefit of the doubt.
      return condition.arguments.some(isAbout) && !(holds && namesCancellation(source, condition.callee));
    }
    if (condition.type !== 'BinaryExpression')
      return holds && isAbout(condition) && !/^(message|name)$/.test(lastName(condition));
    const { left, right } = condition;
    if (!isAbout(left) && !isAbout(right)) return false;
    const other = isAbout(left) ? right : left;
    if (keepsAxiosAbort(body, other, left)) return false;
    return namesCancellation(source, other) ? !holds : holds && !/^(Error|Object)$/.test(lastName(other));
  });
}

/** Whether a cancellation that was caught cannot have come past this step. */
export function rulesOutCancellation(body: Body, step: Step): boolean {
  return provesLive(body, step) || provesFailure(body, step);
}

/** Looks for the places from which a cancellation was thrown, and came this far with no check. */
export function thrownCancellations(body: Body): Judge {
  return (step) => {
    if (step.kind === 'threw' && step.node.type !== 'ThrowStatement') return throwsCancellation(body, step.node);
    return rulesOutCancellation(body, step) ? false : undefined;
  };
}
