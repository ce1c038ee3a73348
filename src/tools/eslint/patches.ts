import type { Body } from './bodies';
import { touchedBy } from './effects';
import type { Flow } from './flow';
import { isLate } from './late';
import { optionsOf } from './options';
import { valueOf } from './origins';
import { isFunction, keyName, lastName, nodesIn, parametersOf, type Node } from './syntax';

/** The names of the properties that the body's `@optimistic` sets, as in `change(book, { title })`. */
function patchedNames({ source, uses }: Body): string[] {
  return uses.flatMap((use) => {
    const apply = use.name === 'optimistic' ? optionsOf(source, use)?.get('apply') : undefined;
    if (!isFunction(apply)) return [];
    const [change] = parametersOf(apply);
    return nodesIn(source, apply.body).flatMap((node) => {
      const patch = node.type === 'CallExpression' && valueOf(source, node.callee) === change ? node.arguments[1] : undefined;
      if (patch?.type !== 'ObjectExpression') return [];
      return patch.properties.flatMap((each) => (each.type === 'Property' ? keyName(each.key, each.computed) : []));
    });
  });
}

/** Whether a node assigns to such a property at a time when the toolkit cannot tell which call has done it. */
export function overwritesPatch(body: Body, flow: Flow, node: Node): boolean {
  if (node.type !== 'AssignmentExpression' || body.marks.has('dropWhileBusy')) return false;
  const names = patchedNames(body);
  return touchedBy(body, node).some((place) => names.includes(lastName(place))) && isLate(body, flow, node);
}
