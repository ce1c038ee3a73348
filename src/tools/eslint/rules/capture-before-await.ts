import type { Body } from '../bodies';
import { isComparison, proves } from '../checks';
import { touchedBy } from '../effects';
import type { Flow, Step } from '../flow';
import { isInstance } from '../members';
import { originOf } from '../origins';
import { callerOf, isLink, isPause } from '../promises';
import { defineRule } from '../rule';
import { bare, contains, isFunction, lastName, nodesIn, variableOf, type Node } from '../syntax';

/** The `this.shown` through which a place is reached, also by way of a variable. `this.byId[id]` names its row, and has none. */
function fieldBehind(body: Body, given: Node): Node | undefined {
  const node = bare(given);
  if (node.type === 'MemberExpression') {
    if (isInstance(body, node.object)) return node;
    const field = fieldBehind(body, node.object);
    return node.computed && field === bare(node.object) ? undefined : field;
  }
  const declared = node.type === 'Identifier' && variableOf(body.source, node.name, node)?.defs[0]?.node;
  const value = declared && declared.type === 'VariableDeclarator' && declared.id.type === 'Identifier' && declared.init;
  return value && value.range[1] < node.range[0] && contains(body.fn, value) ? fieldBehind(body, value) : undefined;
}

/** The fields into whose objects a node writes. */
function fieldsWrittenInto(body: Body, node: Node): Node[] {
  const isMerge = node.type === 'CallExpression' && body.source.getText(node.callee) === 'Object.assign';
  if (node.type === 'CallExpression' && !isMerge) return [];
  return touchedBy(body, node).flatMap((place) => {
    const field = fieldBehind(body, place);
    return field && (isMerge || field !== place) ? field : [];
  });
}

function assignsField(body: Body, node: Node, name: string): boolean {
  const isField = (place: Node): boolean =>
    place.type === 'MemberExpression' && lastName(place) === name && isInstance(body, place.object);
  return node.type === 'AssignmentExpression' && touchedBy(body, node).some(isField);
}

function isReassigned(body: Body, name: string): boolean {
  const members = body.holder.parent?.type === 'ClassBody' ? body.holder.parent.body : [];
  return members
    .filter((member) => !('kind' in member && member.kind === 'constructor'))
    .some((member) => nodesIn(body.source, member).some((node) => assignsField(body, node, name)));
}

/** Whether this step has found a part of `this` equal to a variable, as `this.shown.id === id` does. */
function provesSameRow({ source }: Body, step: Step): boolean {
  const isConstant = (side: Node): boolean => side.type === 'Literal' || lastName(side) === 'undefined';
  return proves(source, step, (condition, holds) => {
    const sides = holds && isComparison(condition) ? [condition.left, condition.right] : [];
    return !sides.some(isConstant) && sides.some((side) => originOf(source, side).root.type === 'ThisExpression');
  });
}

/** Whether the user can have picked another row between the start of the body and its reading of the field. */
function isReadLate(body: Body, flow: Flow, write: Node, field: Node): boolean {
  // In `this.shown.name = await …`, the field is read before that `await`.
  const comesFirst = (node: Node): boolean =>
    contains(write, field) ? !contains(write, node) : node.range[1] <= field.range[0] || contains(node, field);
  const gaps = flow.before(write, (step) => {
    const { kind, node } = step;
    if (kind === 'held' || kind === 'failed') return provesSameRow(body, step) ? false : undefined;
    if (kind === 'entered' && isFunction(node))
      return node === body.fn ? false : (isLink(callerOf(body.source, node)!) && comesFirst(node)) || undefined;
    if (kind === 'passed') return undefined;
    return assignsField(body, node, lastName(field)) ? false : (isPause(node) && comesFirst(node)) || undefined;
  });
  return gaps.length > 0;
}

export const captureBeforeAwait = defineRule({
  description: 'Require a write to take the selected row before it waits',
  messages: {
    late: '{{field}} can be another object by now, so this lands on whichever the user has picked meanwhile. Take it as an argument, or put it in a variable before the first await.',
  },
  check(node, body, flow) {
    if (!body.marks.has('mustFinish') && !body.marks.has('optimistic')) return undefined;
    const field = fieldsWrittenInto(body, node).find(
      (each) => isReassigned(body, lastName(each)) && isReadLate(body, flow, node, each),
    );
    return field && { node, messageId: 'late', data: { field: body.source.getText(field) } };
  },
});
