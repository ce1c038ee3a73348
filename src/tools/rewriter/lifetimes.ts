// Whether a wrapped function is a part of the run that makes it, or may be meant to outlive that run.
import { isFunction, isReferenced, type CallExpression, type Node } from '@babel/types';
import type { Imports } from './imports';
import { closest, isCall, isCast, nameOf, walk, type Path } from './tree';

/** Methods that call their function for one piece of work, and do not keep it. */
const USERS = /^(then|catch|map|flatMap|forEach)$/;
/** Exports that keep their function. */
const KEEPERS = ['command', 'createLoader', 'poll', 'resource'];
/** Nodes whose value is made of that of their child. */
const CARRIERS = /^(ArrayExpression|ConditionalExpression|LogicalExpression|SpreadElement)$/;

function methodOf({ callee }: CallExpression): string {
  return ('property' in callee && 'computed' in callee && nameOf(callee.property, callee.computed)) || '';
}

/** Every use of a variable that is local to a function. A namesake counts too, which can only spare the wrapper. */
function usesOf(id: Node, declarator: Path): Path[] {
  const fn = closest(declarator, isFunction);
  const uses: Path[] = [];
  if (!fn || id.type !== 'Identifier') return uses;
  walk(fn, (path) => {
    const { node, parent } = path;
    if (node.type === 'Identifier' && node.name === id.name && isReferenced(node, parent!.node, parent!.parent?.node))
      uses.push(path);
  });
  return uses;
}

function isInFinally({ key, parent }: Path): boolean {
  return key === 'finalizer' || (!!parent && isInFinally(parent));
}

/** Whether the wrapper goes only to `map`, `then` and their like, or to calls that are waited for. */
export function isPartOfRun(wrapper: Path, imports: Imports): boolean {
  const seen = new Set<Node>();

  /** `isResult` says that the value is no longer the function, but what a call has made of it. */
  function isSpent(path: Path, isResult: boolean): boolean {
    const parent = path.parent!;
    const { node } = parent;
    if (isCast(node) || CARRIERS.test(node.type)) return isSpent(parent, isResult);
    if (node.type === 'AwaitExpression' || node.type === 'YieldExpression') return isResult;
    if (isCall(node)) {
      if (path.key === 'callee') return isSpent(parent, true);
      // What cleans up has to run after a cancellation too.
      if (methodOf(node) === 'finally' || KEEPERS.some((name) => imports.spells(node.callee, name))) return false;
      return USERS.test(methodOf(node)) || isSpent(parent, true);
    }
    if (path.key === 'object') {
      const link = parent.parent!;
      return isCall(link.node) && /^(then|catch|finally)$/.test(methodOf(link.node)) && isSpent(link, isResult);
    }
    if (node.type === 'VariableDeclarator') {
      if (seen.has(node)) return true;
      seen.add(node);
      const uses = usesOf(node.id, parent);
      return uses.length > 0 && uses.every((use) => !isInFinally(use) && isSpent(use, isResult));
    }
    const isReturned = node.type === 'ReturnStatement' || (node.type === 'ArrowFunctionExpression' && path.key === 'body');
    const fn = isResult && isReturned && closest(parent, isFunction);
    return !!fn && ((fn.node as { async?: boolean }).async || (fn.key === 'arguments' && isSpent(fn, false)));
  }

  return isSpent(wrapper, false);
}
