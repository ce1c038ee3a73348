import { VISITOR_KEYS, type CallExpression, type Node } from '@babel/types';

/** A node, and the way to it from where the walk began. */
export interface Path<N extends Node = Node> {
  readonly node: N;
  readonly parent?: Path;
  /** The parent's property that holds it. */
  readonly key?: string;
}

/** Visits each node before those inside it, which are skipped if `visit` returns false. */
export function walk(root: Path, visit: (path: Path) => boolean | void): void {
  // A stack of its own, because a long chain of operators is a deep tree.
  for (let stack = [root], path; (path = stack.pop());) {
    if (visit(path) === false) continue;
    for (const key of VISITOR_KEYS[path.node.type] ?? []) {
      const held = Reflect.get(path.node, key) as Node | (Node | null)[] | null | undefined;
      if (Array.isArray(held)) {
        for (const node of held) if (node) stack.push({ node, parent: path, key });
      } else if (held) stack.push({ node: held, parent: path, key });
    }
  }
}

export function closest(path: Path | undefined, test: (node: Node) => boolean): Path | undefined {
  while (path && !test(path.node)) path = path.parent;
  return path;
}

export function isCall(node: Node): node is CallExpression {
  return node.type === 'CallExpression' || node.type === 'OptionalCallExpression';
}

export function isCast(node: Node): node is Node & { expression: Node } {
  return /^(TS(As|Satisfies|NonNull)Expression|TSTypeAssertion|TypeCastExpression)$/.test(node.type);
}

/** The expression inside any casts. */
export function uncast(node: Node): Node {
  return isCast(node) ? uncast(node.expression) : node;
}

/** The name of a property or of an import, unless it is computed. */
export function nameOf(key: Node, isComputed?: boolean | null): string | undefined {
  if (key.type === 'StringLiteral' || key.type === 'NumericLiteral') return String(key.value);
  if (key.type === 'PrivateName') return `#${key.id.name}`;
  return key.type === 'Identifier' && !isComputed ? key.name : undefined;
}
