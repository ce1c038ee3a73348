import type { Body } from '../bodies';
import { isOfError, provesCancellation, rulesOutCancellation, thrownCancellations } from '../checks';
import { Edits } from '../edits';
import { actionAround, isCleanup, touchedBy, writesState } from '../effects';
import type { Flow, Step } from '../flow';
import { awaitedBy, endsWithRun, isGuard, isThrowingCheck } from '../guards';
import { handlerOfLink, handlersAround, type Handler } from '../handlers';
import { memberOf } from '../members';
import { valueOf } from '../origins';
import { isLink } from '../promises';
import { defineRule } from '../rule';
import { bare, contains, isFunction, keyName, nodesIn, type Node } from '../syntax';

const CANCELLATION_TEST = /isCancel|CancelledError|AbortError|\.aborted/;
const LOADERS = ['resource', 'poll', 'createLoader'];

/** Whether a node can be reached from the start of its handler without a step of some kind. */
function isReachedWithout(flow: Flow, goal: Node, handler: Node, isBarrier: (step: Step) => boolean): boolean {
  return flow.before(goal, (step) => (isBarrier(step) ? false : step.node === handler || undefined)).length > 0;
}

/** What brings a cancellation into a handler, and as far as this node, which is not meant for one. */
function sourcesOf(body: Body, flow: Flow, goal: Node, { node: handler, covers }: Handler): Node[] {
  const isInside = contains(handler, goal);
  if (isInside && !isReachedWithout(flow, goal, handler, (step) => provesCancellation(body, step))) return [];
  if (covers.type === 'TryStatement') {
    const thrown = flow.before(goal, thrownCancellations(body)).map(({ node }) => node);
    return thrown.filter((node) => contains(covers, node) && !contains(handler, node));
  }
  if (isInside && !isReachedWithout(flow, goal, handler, (step) => rulesOutCancellation(body, step))) return [];
  return endsWithRun(body, covers, false) ? [covers] : [];
}

/** Whether a model's loader adds to the caught error. That is harmless, since a model ignores how a cancelled load ends. */
function isExplainedByLoader({ source, marks }: Body, thrown: Node): boolean {
  const isCause = (node: Node): boolean =>
    node.type === 'Property' && keyName(node.key, node.computed) === 'cause' && isOfError(source, node.value);
  return LOADERS.some((name) => marks.has(name)) && nodesIn(source, thrown).some(isCause);
}

function treatsAsFailure(body: Body, node: Node): boolean {
  const { source } = body;
  const looksForCancellation = (part: Node): boolean => CANCELLATION_TEST.test(source.getText(part));
  if (!isLink(node) && looksForCancellation(node)) return false;
  if (node.type === 'ThrowStatement') return !isOfError(source, node.argument) && !isExplainedByLoader(body, node.argument);
  if (node.type === 'CallExpression' && source.getText(node.callee) === 'Promise.reject') return false;
  return (
    !isThrowingCheck(body, node) &&
    touchedBy(body, node).some((each) => !looksForCancellation(memberOf(body, each) ?? valueOf(source, each)))
  );
}

/** Whether no newer call begins before this one has ended. */
function runsAlone({ marks }: Body): boolean {
  return (marks.has('dropWhileBusy') || marks.has('queueLatest')) && !marks.has('latestOnly');
}

/** The condition that tells a cancellation by the signal. A timeout aborts the signal too, and is a failure. */
function testOfSignal({ marks }: Body, signal: string, imported = (name: string): string => name): string {
  return marks.has('timeout') ? `${imported('isCancelled')}(${signal}.reason)` : `${signal}.aborted`;
}

function rethrow(body: Body, handler: Node, sources: Node[], edits: Edits): boolean {
  if (handler.type !== 'CatchClause' && !isFunction(handler)) return false;
  // A guard throws the toolkit's own error, but a client may answer an abort with an error that `isCancelled` does not know.
  if (sources.every((each) => isThrowingCheck(body, each) || isGuard(body, bare(awaitedBy(each))))) return edits.rethrow(handler);
  return edits.rethrow(handler, () => testOfSignal(body, `${edits.tracker(handler)}.signal`, edits.imported.bind(edits)));
}

export const noCaughtCancellation = defineRule({
  description: 'Disallow handling a cancellation as if the call had failed or finished',
  messages: {
    catch:
      'A cancellation lands in this catch too, so the user sees an error though nothing has failed. Throw it on first: if ({{test}}) throw error.',
    finally:
      'This also runs when the call is cancelled, by when a newer one may have begun, so an old call can hide the spinner of a new one. Read isBusy() in the place of a flag.',
    rethrow: 'Throw a cancellation on, before anything else.',
  },
  check(node, body, flow) {
    if (isCleanup(node)) return undefined;
    const given = isLink(node) ? touchedBy(body, node).flatMap((each) => handlerOfLink(node, each)) : [];
    for (const handler of [...given, ...handlersAround(body, node)]) {
      if (handler.kind === 'finally' && runsAlone(body)) continue;
      if (!(handler.kind === 'catch' ? treatsAsFailure : writesState)(body, node)) continue;
      const sources = sourcesOf(body, flow, node, handler);
      if (!sources.length) continue;
      if (handler.kind === 'finally') return { node: actionAround(body, node) ?? node, messageId: 'finally' };
      const suggest = Edits.suggest(body, 'rethrow', (edits) => rethrow(body, handler.node, sources, edits));
      return { node: handler.node, messageId: 'catch', data: { test: testOfSignal(body, 'signal') }, suggest };
    }
    return undefined;
  },
});
