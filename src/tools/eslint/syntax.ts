import type { TSESLint, TSESTree } from '@typescript-eslint/utils';

export type Node = TSESTree.Node;
export type Call = TSESTree.CallExpression;
export type MethodCall = Call & { callee: TSESTree.MemberExpression };
export type FunctionNode = TSESTree.ArrowFunctionExpression | TSESTree.FunctionDeclaration | TSESTree.FunctionExpression;
export type Source = Readonly<TSESLint.SourceCode>;

/** Nodes that leave the value of their `expression` as it is. */
const SEE_THROUGH = /^(ChainExpression|TS(As|NonNull|Satisfies)Expression|TSTypeAssertion)$/;

/** The expression inside any type assertions. */
export function bare(node: Node): Node {
  return SEE_THROUGH.test(node.type) ? bare((node as TSESTree.ChainExpression).expression) : node;
}

/** The expression with the type assertions around it. */
export function dressed(node: Node): Node {
  return node.parent && SEE_THROUGH.test(node.parent.type) ? dressed(node.parent) : node;
}

/** The node that uses an expression's value. */
export function userOf(node: Node): Node {
  return dressed(node).parent!;
}

export function isFunction(node: Node | null | undefined): node is FunctionNode {
  return !!node && /^(ArrowFunctionExpression|FunctionDeclaration|FunctionExpression)$/.test(node.type);
}

export function functionAround({ parent }: Node): FunctionNode | undefined {
  return !parent ? undefined : isFunction(parent) ? parent : functionAround(parent);
}

/** Without TypeScript's `this`. */
export function parametersOf(fn: FunctionNode): TSESTree.Parameter[] {
  return fn.params.filter((each) => keyName(each, false) !== 'this');
}

export function contains(outer: Node | null | undefined, { range }: Node): boolean {
  return !!outer && outer.range[0] <= range[0] && range[1] <= outer.range[1];
}

/** The `try` statements of a node's own function that are around it, innermost first. */
export function triesAround({ parent }: Node): TSESTree.TryStatement[] {
  if (!parent || isFunction(parent)) return [];
  return parent.type === 'TryStatement' ? [parent, ...triesAround(parent)] : triesAround(parent);
}

export function childrenOf(source: Source, node: Node): Node[] {
  return (source.visitorKeys[node.type] ?? []).flatMap((key) => Reflect.get(node, key) as Node | Node[]).filter(Boolean);
}

/** The node, and all that is in it. */
export function nodesIn(source: Source, node: Node): Node[] {
  return [node, ...childrenOf(source, node).flatMap((child) => nodesIn(source, child))];
}

/** What a function returns. */
export function resultsOf(source: Source, fn: FunctionNode): Node[] {
  if (fn.body.type !== 'BlockStatement') return [fn.body];
  return nodesIn(source, fn.body).flatMap((node) =>
    node.type === 'ReturnStatement' && functionAround(node) === fn ? (node.argument ?? []) : [],
  );
}

/** The name of a property or member, or `*` if it is computed. */
export function keyName(key: Node, isComputed: boolean): string {
  if (key.type === 'Literal') return String(key.value);
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' && !isComputed ? key.name : '*';
}

export function isPropertyName(node: Node): boolean {
  const parent = node.parent!;
  if (parent.type === 'MemberExpression') return parent.property === node && !parent.computed;
  return parent.type === 'Property' && parent.key === node && !parent.computed && !parent.shorthand;
}

/** `c` for `a.b.c`, and for `c`. */
export function lastName(given: Node): string {
  const node = bare(given);
  return node.type === 'MemberExpression' ? keyName(node.property, node.computed) : keyName(node, false);
}

/** `a.b` for `a.b.c()`. */
export function receiverOf(call: Call): Node | undefined {
  const callee = bare(call.callee);
  return callee.type === 'MemberExpression' ? bare(callee.object) : undefined;
}

/** Whether the node calls a method whose name matches. */
export function callsMethod(node: Node, names: RegExp): node is MethodCall {
  return node.type === 'CallExpression' && !!receiverOf(node) && names.test(lastName(node.callee));
}

export function variableOf(source: Source, name: string, at: Node): TSESLint.Scope.Variable | undefined {
  for (let scope: TSESLint.Scope.Scope | null = source.getScope(at); scope; scope = scope.upper) {
    const variable = scope.set.get(name);
    if (variable) return variable;
  }
  return undefined;
}

/** Where a value is read again, if it is a named function or a variable's first value. */
export function readsOf(source: Source, node: Node): Node[] {
  const holder = node.type === 'FunctionDeclaration' ? node : userOf(node);
  if ((holder !== node && holder.type !== 'VariableDeclarator') || !('id' in holder) || holder.id?.type !== 'Identifier')
    return [];
  const [{ defs, references }] = source.getDeclaredVariables(holder);
  if (defs.length > 1) return [];
  return references.filter((each) => each.isRead() && !contains(node, each.identifier)).map((each) => each.identifier);
}
