import type { TSESLint, TSESTree } from '@typescript-eslint/utils';
import { FileEdits } from '../edits';
import { calledExport, exportOf, originOf } from '../origins';
import { metaOf } from '../rule';
import { keyName, nodesIn, userOf, type Node, type Source } from '../syntax';

type Field = TSESTree.PropertyDefinition | TSESTree.AccessorProperty;

/** The field whose first value is this node, or holds it. A function that is given the node may own it. */
function fieldOf(node: Node): Field | undefined {
  const user = userOf(node);
  if (user.type === 'PropertyDefinition' || user.type === 'AccessorProperty') return user.static ? undefined : user;
  return /^((Array|Object|Conditional|Logical)Expression|Property)$/.test(user.type) ? fieldOf(user) : undefined;
}

/** Whether a value is read from a field of this name, also as an item of a list that is written in place. */
function comesFrom(source: Source, node: Node, name: string): boolean {
  const { root, path } = originOf(source, node);
  const items = root.type === 'ArrayExpression' ? root.elements : [];
  return path.includes(name) || items.some((item) => item && originOf(source, item).path.includes(name));
}

function isOwnedElsewhere(source: Source, { key, computed }: Field): boolean {
  return nodesIn(source, source.ast).some((node) => {
    const child = node.type === 'CallExpression' && calledExport(source, node) === 'own' && node.arguments[1];
    return child && comesFrom(source, child, keyName(key, computed));
  });
}

export const ownTheModel: TSESLint.RuleModule<'unowned' | 'own'> = {
  meta: metaOf('Require an owner for a resource, poll or list in a field', {
    unowned:
      'This {{model}} has no owner, so isBusy(this), invalidate(this) and dispose(this) pass it by. Wrap it in own(this, …).',
    own: 'Let the instance own it.',
  }),
  defaultOptions: [],
  create(context) {
    const source = context.sourceCode;

    function check(node: TSESTree.CallExpression | TSESTree.NewExpression): void {
      const field = fieldOf(node);
      const model = field ? exportOf(source, node.callee) : '';
      if (!/^(resource|poll|PagedList)$/.test(model) || isOwnedElsewhere(source, field!)) return;
      const edits = new FileEdits(source, node);
      edits.insert(node.range[0], `${edits.imported('own')}(this, `);
      edits.insert(node.range[1], ')');
      context.report({ node, messageId: 'unowned', data: { model }, suggest: edits.suggestions('own') });
    }

    return { CallExpression: check, NewExpression: check };
  },
};
