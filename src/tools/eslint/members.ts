import type { Body } from './bodies';
import { decoratorsOf, type Use } from './decorators';
import { isThis, valueOf } from './origins';
import { bare, callsMethod, keyName, lastName, receiverOf, type Node } from './syntax';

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

/** The member that a callee stands for, as `this.load`, `this.save.execute` and `this.save.with(row).execute` do. */
export function memberOfCallee(body: Body, given: Node): Node | undefined {
  const callee = bare(given);
  if (callee.type !== 'MemberExpression' || lastName(callee) !== 'execute') return memberOf(body, callee);
  const command = valueOf(body.source, callee.object);
  return memberOf(body, callee) ?? memberOf(body, callsMethod(command, /^with$/) ? receiverOf(command)! : command);
}

/** The toolkit's decorators on that member. */
export function decoratorsOfCallee(body: Body, callee: Node): Use[] {
  const member = memberOfCallee(body, callee);
  return member ? decoratorsOf(body.source, member) : [];
}
