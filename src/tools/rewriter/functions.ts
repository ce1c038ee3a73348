// The outside of a marked function: it becomes a generator, which the runtime turns back into one that returns a promise.
import {
  isFunction,
  isReferenced,
  type ArrowFunctionExpression,
  type ClassMethod,
  type ClassPrivateMethod,
  type FunctionExpression,
  type Node,
  type ObjectMethod,
} from '@babel/types';
import { rewriteAwaits, type Runtime } from './awaits';
import type { Source } from './source';
import { isCast, walk, type Path } from './tree';

export type Method = ClassMethod | ClassPrivateMethod;
export type InPlace = ArrowFunctionExpression | FunctionExpression | ObjectMethod;

const ARGUMENTS = '$stoppableArguments';
const SUPER = '$stoppableSuper';
/** The uses of `arguments` and `super` that a marked arrow further out has already taken care of. */
const renamed = new WeakSet<Node>();

/** A method keeps its place, and with it `super`, `arguments` and its parameters' decorators. */
export function rewriteMethod(source: Source, path: Path<Method>, runtime: Runtime, isMarkerLowest: boolean): void {
  const { decorators, returnType, body } = path.node;
  const lowest = decorators!.at(-1)!;
  const reach = runtime(path);
  source.surround(lowest, '', `${isMarkerLowest ? '' : ` @${reach}.marker`} @${reach}.method `);
  source.replaceToken('async', lowest.end!, '*');
  // For `emitDecoratorMetadata`, which took this from `async`.
  if (source.isTypeScript && !returnType) source.surround(body, ': Promise<unknown> ', '');
  rewriteAwaits(source, path, runtime);
}

/** The uses of `this`, `super`, `arguments` and `new.target` that are this function's, or that it takes from around it. */
export function contextOf(fn: Path<InPlace>): Path[] {
  const uses: Path[] = [];
  walk(fn, (path) => {
    const { node, parent, key } = path;
    if (path === fn) return;
    const owner = parent!.node;
    const hasOwn =
      (isFunction(owner) && owner.type !== 'ArrowFunctionExpression') || /^(Class\w*Property|StaticBlock)$/.test(owner.type);
    if (hasOwn && (parent === fn) === (key === 'key' || key === 'decorators')) return false;
    const isArguments =
      node.type === 'Identifier' && node.name === 'arguments' && isReferenced(node, owner, parent!.parent?.node);
    const isThis = node.type === 'ThisExpression' || (node.type === 'JSXIdentifier' && node.name === 'this');
    if (isArguments || isThis || node.type === 'Super' || (node.type === 'MetaProperty' && node.meta.name === 'new'))
      uses.push(path);
  });
  return uses;
}

/** Any other function becomes the method of an object, so that it keeps its name, and that name hides no variable. */
export function rewriteInPlace(source: Source, path: Path<InPlace>, runtime: Runtime, name: string, maker: string): void {
  const { node } = path;
  const open = `${runtime(path)}.${maker}({ `;
  if (node.type === 'ArrowFunctionExpression') rewriteArrow(source, path as Path<typeof node>, runtime(path), name, open);
  else if (node.type === 'ObjectMethod') {
    source.surround(node, `${name}: ${open}`, ' })');
    source.replaceToken('async', node.start!, '*');
  } else {
    const { id } = node;
    if (id) source.surround(node, `((${id.name}) => ${id.name} = `, ')()');
    source.surround(node, open, ' })');
    source.replace(node.start!, source.find('function', node.start!) + 'function'.length, id ? '*' : `*${JSON.stringify(name)}`);
  }
  rewriteAwaits(source, path, runtime);
}

function isCalled({ key, parent }: Path): boolean {
  return isCast(parent!.node) ? isCalled(parent!) : key === 'tag' || (key === 'callee' && parent!.node.type !== 'NewExpression');
}

/** Hands an arrow the `arguments` and `super` of its surroundings as variables. */
function capture(source: Source, arrow: Node, uses: Path[], reach: string): void {
  const captured = new Map<string, string>();
  for (const { node, parent, key } of uses) {
    if (node.type === 'MetaProperty' || (node.type === 'Super' && key === 'callee'))
      source.refuse(node, '`new.target` and `super()` cannot be rewritten in an arrow function; use them outside it');
    if (renamed.has(node)) continue;
    renamed.add(node);
    if (node.type === 'Super') {
      captured.set(SUPER, `${reach}.above(() => this, (key) => super[key], (key, value) => { super[key] = value; })`);
      source.replace(node.start!, node.end!, `${SUPER}.${isCalled(parent!) ? 'methods' : 'values'}`);
    } else if (node.type === 'Identifier') {
      captured.set(ARGUMENTS, 'arguments');
      const isShorthand = parent!.node.type === 'ObjectProperty' && parent!.node.shorthand;
      source.replace(node.start!, node.end!, isShorthand ? `arguments: ${ARGUMENTS}` : ARGUMENTS);
    }
  }
  if (captured.size) source.surround(arrow, `((${[...captured.keys()].join()}) => `, `)(${[...captured.values()].join()})`);
}

function rewriteArrow(source: Source, path: Path<ArrowFunctionExpression>, reach: string, name: string, open: string): void {
  const { node } = path;
  const uses = contextOf(path);
  capture(source, node, uses, reach);
  // It is read at each call, because the arrow may be made before `super()`.
  const usesThis = uses.some((use) => use.node.type === 'ThisExpression' || use.node.type === 'JSXIdentifier');
  source.surround(node, open, usesThis ? ' }, () => this)' : ' })');
  const afterAsync = source.replaceToken('async', node.start!, `*${JSON.stringify(name)}`);
  const [first] = node.params;
  if (first && source.find('(', afterAsync, first.start!) >= first.start! && !node.typeParameters)
    source.surround(first, '(', ')');

  const isBlock = node.body.type === 'BlockStatement';
  const headEnd = (node.returnType ?? node.params.at(-1) ?? node.typeParameters)?.end ?? afterAsync;
  source.replaceToken('=>', headEnd, isBlock ? '' : '{ return (');
  if (!isBlock) source.surround(node, '', '); }');
}
