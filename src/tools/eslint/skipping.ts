// What a suggestion may have a cancelled call skip. Where that is in doubt, none is offered.
import type { Body } from './bodies';
import { isOfError } from './checks';
import { isCleanup, isUnused, touchedBy, writesState } from './effects';
import { awaitedBy, isGuard, isThrowingCheck } from './guards';
import { isThis, valueOf } from './origins';
import { combinatorOf, isLink } from './promises';
import { isLogging } from './sharing';
import { bare, contains, lastName, nodesIn, receiverOf, type Node, type Source } from './syntax';

/** Names of what only fetches, so that nothing is lost if it is cancelled or its result is dropped. */
const READERS = /^(fetch|find|get|json|list|load|query|read|search|text)([A-Z]|$)/;
const RESOURCES = /Client|Connection|Handle|Lock|Stream|Transaction|Or[A-Z]|And[A-Z]/;

/** What comes before a node in the body, and writes the same property or calls the same function. */
export function earlierTouches(body: Body, node: Node): Node[] {
  const { source, fn } = body;
  const places = touchedBy(body, node).map((each) => source.getText(each));
  return nodesIn(source, fn.body).filter(
    (other) => other.range[1] <= node.range[0] && touchedBy(body, other).some((each) => places.includes(source.getText(each))),
  );
}

/** Whether a node takes back the share of a counter that this call has added. */
export function countsDown(body: Body, node: Node): boolean {
  const operatorOf = (each: Node): string => ('operator' in each ? each.operator : '');
  return /^-[-=]$/.test(operatorOf(node)) && earlierTouches(body, node).some((each) => /^\+[+=]$/.test(operatorOf(each)));
}

/** Whether a node may take back what the call has done before: it cleans up, or writes again with nothing that it waited for. */
export function mayUndo(body: Body, node: Node): boolean {
  if (isCleanup(node)) return true;
  const values = node.type === 'CallExpression' ? node.arguments : node.type === 'AssignmentExpression' ? [node.right] : [];
  return !values.some((each) => isNews(body.source, each)) && earlierTouches(body, node).length > 0;
}

/** Whether nothing is left undone without this node. A call that is given no result may be the end of a pair, as `hideSpinner()` is. */
export function maySkip(body: Body, node: Node): boolean {
  if (touchedBy(body, node).every((each) => isLogging(body.source, each))) return true;
  return !mayUndo(body, node) && (node.type !== 'CallExpression' || node.arguments.some((each) => isNews(body.source, each)));
}

/** Whether the body goes on to read a property that a statement assigns to, and so would find an old value without it. */
export function isReadLater(body: Body, statement: Node): boolean {
  const { source, fn } = body;
  const assignedIn = (nodes: Node[]): Node[] =>
    nodes.flatMap((node) => (node.type === 'CallExpression' ? [] : touchedBy(body, node)));
  const places = assignedIn(nodesIn(source, statement)).map((each) => source.getText(each));
  const later = nodesIn(source, fn.body).filter(({ range }) => range[0] >= statement.range[1]);
  const assigned = assignedIn(later);
  return later.some((node) => places.includes(source.getText(node)) && !assigned.includes(node));
}

/** Whether a value is made of a result or of an error. */
function isNews(source: Source, value: Node): boolean {
  return nodesIn(source, value).some(
    (node) => valueOf(source, node).type === 'AwaitExpression' || (node.type === 'Identifier' && isOfError(source, node)),
  );
}

function onlyReads(source: Source, given: Node): boolean {
  const node = bare(given);
  if (node.type !== 'CallExpression') return false;
  const [list] = node.arguments;
  if (combinatorOf(node))
    return list?.type === 'ArrayExpression' && list.elements.every((each) => !!each && onlyReads(source, each));
  // A guard would cancel a member of this very class, with whatever else that does.
  const receiver = receiverOf(node);
  return READERS.test(lastName(node.callee)) && !RESOURCES.test(lastName(node.callee)) && !(receiver && isThis(source, receiver));
}

/** Whether a cancelled call may leave the body at this pause or link, and cancel what it waits for. */
export function mayStopAt(body: Body, gap: Node): boolean {
  const { source, fn } = body;
  const awaited = isLink(gap) ? receiverOf(gap)! : awaitedBy(gap);
  if (!onlyReads(source, awaited) || (!isLink(gap) && isUnused(source, gap))) return false;
  const later = nodesIn(source, fn.body).filter(({ range }) => range[1] > awaited.range[1]);
  const catches = later.filter((node) => node.type === 'CatchClause' && contains(node.parent.block, gap));
  return later.every((node) => {
    // A `finally` would be skipped, or would run while the work is still going on.
    if (node.type === 'TryStatement') return !node.finalizer;
    if (isLink(node) && lastName(node.callee) === 'finally') return false;
    if (catches.some((each) => contains(each, node)) || isGuard(body, node) || isThrowingCheck(body, node)) return true;
    if (touchedBy(body, node).every((each) => isLogging(source, each))) return true;
    return writesState(body, node) && maySkip(body, node) && node.parent?.type !== 'AwaitExpression';
  });
}

/** Whether all that a `catch` does is to tell of the failure. */
export function onlyReports(body: Body, handler: Node): boolean {
  const { source } = body;
  const isText = (node: Node): boolean =>
    node.type === 'TemplateLiteral' || (node.type === 'Literal' && typeof node.value === 'string');
  return nodesIn(source, handler).every((node) => {
    if (touchedBy(body, node).every((each) => isLogging(source, each)) || isThrowingCheck(body, node)) return true;
    if (mayUndo(body, node)) return false;
    if (node.type === 'CallExpression') return node.arguments.some((each) => isText(each) || isNews(source, each));
    return node.type === 'AssignmentExpression' && (bare(node.right).type === 'Literal' || isNews(source, node.right));
  });
}
