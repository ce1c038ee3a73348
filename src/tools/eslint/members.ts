import { decoratorsOf, type Body, type Use } from './bodies';
import { isThis } from './origins';
import { bare, keyName, lastName, type Node } from './syntax';

/** Whether this is the instance that the body is a member of. In a method of a command object, `this` is that object. */
export function isInstance({ source, fn, holder }: Body, node: Node): boolean {
  const sharesThis = fn.type === 'ArrowFunctionExpression' || fn.parent === holder;
  return holder.parent?.type === 'ClassBody' && sharesThis && isThis(source, node);
}

/** The member of the body's class that an expression such as `this.load` stands for. Of overloads, it is the implementation. */
export function memberOf(body: Body, given: Node): Node | undefined {
  const { holder } = body;
  const node = bare(given);
  if (holder.parent?.type !== 'ClassBody' || node.type !== 'MemberExpression' || !isInstance(body, node.object)) return undefined;
  const name = lastName(node);
  const isStatic = 'static' in holder && holder.static;
  return holder.parent.body.findLast(
    (each) => 'key' in each && each.static === isStatic && name !== '*' && keyName(each.key, each.computed) === name,
  );
}

/** The toolkit's decorators on the member that a callee stands for, as `this.load` and `this.save.execute` do. */
export function decoratorsOfCallee(body: Body, given: Node): Use[] {
  const callee = bare(given);
  const isCommand = callee.type === 'MemberExpression' && lastName(callee) === 'execute';
  const member = memberOf(body, callee) ?? (isCommand ? memberOf(body, callee.object) : undefined);
  return member ? decoratorsOf(body.source, member) : [];
}
