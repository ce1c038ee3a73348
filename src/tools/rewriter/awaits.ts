// The inside of a marked function: each `await` becomes a `yield`.
import { isFunction, type AwaitExpression, type ForOfStatement, type Function as FunctionNode } from '@babel/types';
import type { Source } from './source';
import { closest, walk, type Path } from './tree';

/** Gives the text by which code at this place reaches the runtime. */
export type Runtime = (place: Path) => string;

const LOOP = '$stoppableLoop';
const ERROR = '$stoppableError';

export function rewriteAwaits(source: Source, fn: Path<FunctionNode>, runtime: Runtime): void {
  walk({ node: fn.node.body, parent: fn, key: 'body' }, (path) => {
    const { node, parent, key } = path;
    // A nested method's computed name and decorators are evaluated by this function.
    if (parent !== fn && isFunction(parent!.node) && key !== 'key' && key !== 'decorators') return false;
    if (node.type === 'AwaitExpression') rewriteAwait(source, path as Path<AwaitExpression>, fn);
    else if (node.type === 'ForOfStatement' && node.await) rewriteLoop(source, path as Path<ForOfStatement>, runtime);
    else if (node.type === 'VariableDeclaration' && node.kind === 'await using')
      source.refuse(node, '`await using` cannot be rewritten; dispose of it in a `finally` block');
  });
}

/** `yield` binds more loosely than `await`, and allows no line break after it, so it takes two pairs of brackets. */
function rewriteAwait(source: Source, path: Path<AwaitExpression>, fn: Path): void {
  const { node } = path;
  const outer = closest(path, (each) => each === fn.node || /Statement$|^VariableDeclaration$/.test(each.type))!;
  const { type, start, end } = outer.node;
  // Where semicolons are left out, a bracket at either end of a statement would join it to its neighbour.
  const isFirst = type === 'ExpressionStatement' && start === node.start;
  const isLast = end === node.end && outer.node !== fn.node && outer.key !== 'init' && outer.key !== 'left';
  if (isLast) source.terminate(outer.node);
  source.replaceToken('await', node.start!, isFirst ? '0, (yield (' : '(yield (');
  source.surround(node, '', '))');
}

/**
 * `label: for await (const x of xs) body` becomes a plain loop inside a `try`, which closes the iterator:
 * `label: for (loop = open(xs); yield* loop.advance(); ) { const x = loop.value; body }`
 */
function rewriteLoop(source: Source, path: Path<ForOfStatement>, runtime: Runtime): void {
  const { node } = path;
  const { left, right, body } = node;
  let labelled: Path = path;
  while (labelled.parent!.node.type === 'LabeledStatement') labelled = labelled.parent!;
  // The outer `try` is only a scope. TypeScript would take a bare block after `(a)` on the line above for an arrow's body.
  source.surround(
    labelled.node,
    `try { let ${LOOP}; try { `,
    ` } } catch (${ERROR}) { if (${LOOP}) ${LOOP}.hasFailed = true; throw ${ERROR}; } finally { if (${LOOP}) yield* ${LOOP}.close(); } } finally {}`,
  );

  // By its tokens, because the range of a node leaves out any brackets around it.
  const afterAwait = source.replaceToken('await', node.start!, '');
  const leftStart = source.find('(', afterAwait) + 1;
  const leftEnd = source.find('of', left.end!);
  let headEnd = right.end!;
  for (let at; (at = source.find(')', headEnd, body.start!)) < body.start!;) headEnd = at + 1;
  const isDeclaration = left.type === 'VariableDeclaration';
  source.replaceToken('of', leftEnd, `${LOOP} = ${runtime(path)}.loop(`);
  source.edits
    .update(headEnd - 1, headEnd, `); yield* ${LOOP}.advance(); ) { ${isDeclaration ? '' : '('}`)
    .appendLeft(leftEnd, ` = ${LOOP}.value${isDeclaration ? '' : ')'};`)
    .move(leftStart, leftEnd, headEnd);
}
