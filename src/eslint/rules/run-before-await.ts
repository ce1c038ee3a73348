import type { Body } from '../bodies';
import { Edits } from '../edits';
import { asksForTracker } from '../guards';
import { isLate } from '../late';
import { calledExport } from '../origins';
import { defineRule } from '../rule';
import type { Node } from '../syntax';

function hoist(body: Body, call: Node, edits: Edits): boolean {
  const variable = call.parent!;
  const isAlone = variable.type === 'VariableDeclarator' && variable.parent.declarations.length === 1;
  const block = isAlone && variable.parent.parent;
  // A statement that only names the tracker moves as it is, unless that name means something else outside its block.
  if (
    block &&
    block.type === 'BlockStatement' &&
    variable.id.type === 'Identifier' &&
    edits.freeName(variable.id.name, block) === variable.id.name
  ) {
    edits.remove(variable.parent);
    edits.prepend(body.fn.body, body.source.getText(variable.parent).replace(/;?$/, ';'));
  } else edits.replace(call.range, edits.tracker(call));
  return true;
}

export const runBeforeAwait = defineRule({
  description: 'Require the run tracker to be taken before the first await',
  messages: {
    late: '{{name}}() throws after an await, so the call fails halfway and the user gets an error. Take the tracker at the start of the body.',
    hoist: 'Take the tracker at the start of the body.',
  },
  check(node, body, flow) {
    if (!asksForTracker(body.source, node) || !isLate(body, flow, node)) return undefined;
    const suggest = Edits.suggest(body, 'hoist', (edits) => hoist(body, node, edits));
    return { node, messageId: 'late', data: { name: calledExport(body.source, node) }, suggest };
  },
});
