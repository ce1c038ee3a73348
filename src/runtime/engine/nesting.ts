import { Call } from './call';
import { Job, type Parent } from './job';
import { Run } from './run';
import { seams } from './seams';

// A call is nested in a run whose body started it before its first `await`, or returned, yielded or guarded it. `Run.take` makes
// that link, and it lasts until the call is settled. This file follows the links.

/** Whether the run still wants the outcomes of its nested calls. */
export function isActive(run: Run): boolean {
  return !run.isAborted && !run.isFinished;
}

function isUnsettled(call: Call): boolean {
  return call.phase !== 'settled';
}

export function callsNestedIn(run: Run): Call[] {
  return [...(run.nested ?? [])].filter(isUnsettled);
}

/** The unsettled calls that will get the outcome of this work: its own, and those that share it. */
export function callsServedBy(work: Run | Job): Call[] {
  return work instanceof Run && !isActive(work) ? [] : callsOver(work.parent);
}

/** The unsettled calls that this parent passes its outcome to. */
export function callsOver(parent: Parent): Call[] {
  const calls: Call[] = [];
  const nodes = new Set([parent]);
  for (const node of nodes) {
    if (node instanceof Call) calls.push(node);
    else if (node.jobs) for (const job of node.jobs.toArray()) nodes.add(job);
    else if (!(node instanceof Job && node.settled)) nodes.add(node.parent!);
  }
  return calls.filter(isUnsettled);
}

/** The calls that this run serves, and all calls that wait for those, at any depth. */
export function callsAbove(run: Run): Call[] {
  return callsAboveAny([run]);
}

/** `callsAbove` for several runs, in one walk. */
export function callsAboveAny(runs: Run[]): Call[] {
  const calls = new Set(runs.flatMap(callsServedBy));
  for (const call of calls) for (const caller of call.callers) for (const outer of callsServedBy(caller)) calls.add(outer);
  return [...calls];
}

interface Node {
  readonly child?: object;
  readonly shared?: object;
}

/** A call, and the work beneath it from the top down. That goes through shared work, which may be another call's. */
export function workOf(call: Call): object[] {
  const nodes: Node[] = [];
  for (let node: Node | undefined = call; node; node = node.shared ?? node.child) nodes.push(node);
  return nodes;
}

export function runsOf(call: Call): Run[] {
  return workOf(call).filter((node) => node instanceof Run);
}

/** The answers of each `CallFinder` that has been asked. */
const allAnswers = new Set<WeakMap<Run, Call[]>>();

/** The links above this work have changed. A run gets an answer only after its callers have one, so the walk stops at a run with none. */
function dropAnswersBeneath(work: Call | Run): void {
  const runs = work instanceof Run ? [work] : runsOf(work);
  for (const run of runs) {
    let hadAnswer = false;
    for (const answers of allAnswers) hadAnswer = answers.delete(run) || hadAnswer;
    if (hadAnswer) run.nested?.forEach((call) => runs.push(...runsOf(call)));
  }
}

/** Finds the calls of one kind, such as writes, that wait for some work. Each run keeps its answer, so a deep chain is walked once. */
export class CallFinder {
  private readonly answers = new WeakMap<Run, Call[]>();

  /** `isOfKind` must give the same answer for all of a call's life. */
  constructor(private readonly isOfKind: (call: Call) => boolean) {}

  /** On each way up from the work, the first unsettled call of the kind. A call of the kind is its own nearest. */
  nearest(work: Call | Run): Call[] {
    if (work instanceof Run) return isActive(work) ? this.answerFor(work).filter(isUnsettled) : [];
    if (!isUnsettled(work)) return [];
    return this.isOfKind(work) ? [work] : this.above(work);
  }

  /** `nearest`, leaving out the call itself. */
  above(call: Call): Call[] {
    return call.callers.flatMap((run) => this.nearest(run));
  }

  /** All unsettled calls of the kind that are among these, or wait for one of these. */
  all(works: (Call | Run)[]): Call[] {
    const calls = new Set(works.flatMap((work) => this.nearest(work)));
    for (const call of calls) for (const outer of this.above(call)) calls.add(outer);
    return [...calls];
  }

  /** With a stack of its own, since a chain of calls may be deeper than the language's. */
  private answerFor(start: Run): Call[] {
    const { answers, isOfKind } = this;
    const known = answers.get(start);
    if (known) return known;
    allAnswers.add(answers);
    seams.onRelink = dropAnswersBeneath;
    const stack = [start];
    while (stack.length) {
      const run = stack[stack.length - 1];
      const served = callsServedBy(run);
      const callers = served.flatMap((call) => (isOfKind(call) ? [] : call.callers.filter(isActive)));
      const { length } = stack;
      // An empty answer for now ends the walk round a circle of bodies that wait for each other.
      answers.set(run, []);
      for (const caller of callers) if (!answers.has(caller)) stack.push(caller);
      if (stack.length > length) continue;
      answers.set(run, [...new Set([...served.filter(isOfKind), ...callers.flatMap((caller) => answers.get(caller)!)])]);
      stack.pop();
    }
    return answers.get(start)!;
  }
}
