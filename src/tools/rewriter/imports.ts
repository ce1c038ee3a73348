import { getBindingIdentifiers, isFunction, type Node, type Program } from '@babel/types';
import { closest, nameOf, type Path } from './tree';

const ENTRIES = /^underway(\/core|\/angular)?$/;
const NAMESPACE = '*';

const holdsVars = (node: Node): boolean => isFunction(node) || /^(Program|StaticBlock|TSModuleBlock)$/.test(node.type);
const holdsLets = (node: Node): boolean => holdsVars(node) || /^(Block|For|ForIn|ForOf|Switch)Statement$/.test(node.type);

/** The patterns that a node declares, and the node in which they hold. */
function declarationsOf(path: Path): [patterns: (Node | null | undefined)[], scope: Path | undefined][] {
  const { node, parent } = path;
  if (node.type === 'VariableDeclaration') return [[[node], closest(parent, node.kind === 'var' ? holdsVars : holdsLets)]];
  if (node.type === 'CatchClause') return [[[node.param], path]];
  const id = /^(Function|Class|TSEnum)(Declaration|Expression)$/.test(node.type) ? (node as { id?: Node }).id : undefined;
  const params = isFunction(node)
    ? node.params.map((param) => (param.type === 'TSParameterProperty' ? param.parameter : param))
    : [];
  if (!id && !params.length) return [];
  return [
    [[id], node.type.endsWith('Expression') ? path : closest(parent, holdsLets)],
    [params, path],
  ];
}

/** The names under which a file has the toolkit's exports, and the scopes in which a name means something else. */
export class Imports {
  /** By local name. */
  private readonly exports = new Map<string, string | undefined>();
  private readonly shadows = new Map<Node, Set<string>>();

  constructor(program: Program) {
    for (const statement of program.body) {
      if (statement.type !== 'ImportDeclaration' || !ENTRIES.test(statement.source.value)) continue;
      for (const specifier of statement.specifiers) {
        this.exports.set(specifier.local.name, specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : NAMESPACE);
      }
    }
  }

  /** Call it for every node of the file, before asking what a name means. */
  noteDeclarations(path: Path): void {
    for (const [patterns, scope] of declarationsOf(path)) {
      for (const name of patterns.flatMap((pattern) => (pattern ? Object.keys(getBindingIdentifiers(pattern)) : []))) {
        if (this.exports.has(name)) this.shadows.set(scope!.node, (this.shadows.get(scope!.node) ?? new Set<string>()).add(name));
      }
    }
  }

  /** Whether the expression is spelt like this export. */
  spells(node: Node, name: string): boolean {
    if (node.type === 'Identifier') return this.exports.get(node.name) === name;
    return (
      node.type === 'MemberExpression' && nameOf(node.property, node.computed) === name && this.spells(node.object, NAMESPACE)
    );
  }

  /** Whether an expression that is spelt like an export would mean something else at this place. */
  isShadowed(node: Node, place: Path): boolean {
    if (node.type === 'MemberExpression') return this.isShadowed(node.object, place);
    for (let path: Path | undefined = place; path?.parent; path = path.parent) {
      // A method's parameters do not reach its decorators.
      if (path.key !== 'decorators' && this.shadows.get(path.parent.node)?.has(nameOf(node)!)) return true;
    }
    return false;
  }
}
