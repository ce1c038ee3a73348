import {
  bare,
  callsMethod,
  isFunction,
  keyName,
  lastName,
  receiverOf,
  userOf,
  variableOf,
  type Node,
  type Source,
} from './syntax';

/** Where a value comes from: a chain of properties from an import, `this`, a parameter or any other expression. */
export interface Origin {
  readonly root: Node;
  readonly path: readonly string[];
}

export const TOOLKIT = /^underway(\/core|\/angular)?$/;
/** Methods that call their function at once, with each item. */
export const ITERATORS = /^(forEach|map|flatMap)$/;
/** Methods that return an item of their collection, and not a copy. */
const FINDERS = /^(find|findLast|get|at)$/;

/** Follows variables that are written once, and destructuring. */
export function originOf(source: Source, start: Node): Origin {
  const seen = new Set<Node>();

  function ofValue(given: Node, path: string[]): Origin {
    const node = bare(given);
    if (node.type === 'MemberExpression') return ofValue(node.object, [lastName(node), ...path]);
    if (callsMethod(node, FINDERS)) return ofValue(receiverOf(node)!, ['*', ...path]);
    const variable = node.type === 'Identifier' && !seen.has(node) ? variableOf(source, node.name, node) : undefined;
    const definition = variable?.defs[0];
    if (!definition) return { root: node, path };
    seen.add(node);
    const declared = definition.node;
    if (declared.type === 'ImportSpecifier') return { root: declared.parent, path: [keyName(declared.imported, false), ...path] };
    if (definition.type === 'ImportBinding') return { root: declared.parent, path };
    if (definition.type === 'FunctionName') return { root: declared, path };
    if (definition.type === 'Parameter') return ofPattern(definition.name, path);
    const writes = new Set(variable.references.filter((each) => each.isWrite()).map((each) => each.identifier));
    return writes.size === 1 ? ofPattern([...writes][0], path) : { root: definition.name, path };
  }

  function ofPattern(node: Node, path: string[]): Origin {
    const parent = node.parent!;
    if (parent.type === 'Property') return ofPattern(parent.parent, [keyName(parent.key, parent.computed), ...path]);
    if (parent.type === 'ArrayPattern') return ofPattern(parent, ['*', ...path]);
    if (parent.type === 'AssignmentPattern') return ofPattern(parent, path);
    if (parent.type === 'AssignmentExpression') return ofValue(parent.right, path);
    if (parent.type === 'VariableDeclarator') {
      const loop = parent.parent.parent;
      if (parent.init) return ofValue(parent.init, path);
      if (loop.type === 'ForOfStatement') return ofValue(loop.right, ['*', ...path]);
    }
    const call = isFunction(parent) && parent.params[0] === node && userOf(parent);
    return call && callsMethod(call, ITERATORS) ? ofValue(receiverOf(call)!, ['*', ...path]) : { root: node, path };
  }

  return ofValue(start, []);
}

/** The module that an import or a `require` names; '' for any other node. */
export function moduleOf(root: Node): string {
  if (root.type === 'ImportDeclaration') return root.source.value;
  const [name] = root.type === 'CallExpression' && lastName(root.callee) === 'require' ? root.arguments : [];
  return name ? keyName(name, true) : '';
}

/** The name under which the toolkit, or another module, exports this value; '' if it does not. */
export function exportOf(source: Source, node: Node, from = TOOLKIT): string {
  const { root, path } = originOf(source, node);
  return from.test(moduleOf(root)) ? path.join('.') : '';
}

/** The export that the node calls; '' if it is no such call. */
export function calledExport(source: Source, node: Node, from = TOOLKIT): string {
  return node.type === 'CallExpression' ? exportOf(source, node.callee, from) : '';
}

/** The expression that a variable stands for, or else the node itself. */
export function valueOf(source: Source, node: Node): Node {
  const { root, path } = originOf(source, node);
  return path.length ? bare(node) : root;
}

/** Whether this is `this` itself, under any name. */
export function isThis(source: Source, node: Node): boolean {
  return valueOf(source, node).type === 'ThisExpression';
}
