import type { TSESLint, TSESTree } from '@typescript-eslint/utils';
import { callerOf, isPause } from './promises';
import { contains, isFunction, triesAround, type Node, type Source } from './syntax';

/**
 * Something that happens as a function runs. Its `node`
 * - `ran` to its end, or `threw`
 * - is a condition that `held` or `failed`
 * - is a function that was `entered`
 * - is only `passed`, where paths meet.
 */
export interface Step {
  readonly kind: 'ran' | 'threw' | 'held' | 'failed' | 'entered' | 'passed';
  readonly node: Node;
  /** What can come just before it, on the way to `goal`. */
  previous(goal: Node): Step[];
}

/** True for a step that is looked for, false for one that hides all before it, and undefined to look further back. */
export type Judge = (step: Step) => boolean | undefined;

type Segment = TSESLint.CodePathSegment;

const RECORDED = /^((Await|Yield|Call|Assignment|Update|Unary)Expression|(Return|Throw)Statement)$/;

/** The condition under which a node is reached from its parent, and whether it held. */
function conditionOf(node: Node): [Step['kind'], Node] | undefined {
  const parent = node.parent!;
  switch (parent?.type) {
    case 'IfStatement':
    case 'ConditionalExpression':
      return node === parent.test ? undefined : [node === parent.consequent ? 'held' : 'failed', parent.test];
    case 'WhileStatement':
    case 'ForStatement':
      return node === parent.body && parent.test ? ['held', parent.test] : undefined;
    case 'LogicalExpression':
      return node === parent.right && parent.operator !== '??'
        ? [parent.operator === '&&' ? 'held' : 'failed', parent.left]
        : undefined;
    case 'SwitchCase':
      return parent.test && node === parent.consequent[0] ? ['held', parent.parent.discriminant] : undefined;
    default:
      return undefined;
  }
}

/**
 * The order of execution in a file. It is ESLint's code paths, with what they leave out: which way a condition went,
 * each place in a `try` that can throw, and the way from a callback to its caller.
 */
export class Flow {
  /** A node in a `finally` has two steps: one on the way on, and one on the way out. */
  private readonly steps = new Map<Node, Step[]>();
  /** By `catch` clause or `finally` block. */
  private readonly thrownTo = new Map<Node, Step[]>();
  private readonly ends = new Map<Segment, { first: Step; last: Step }>();
  /** The current segments of each function that the traversal is in. */
  private readonly open: Set<Segment>[] = [];

  constructor(private readonly source: Source) {}

  readonly listeners = {
    onCodePathStart: () => void this.open.push(new Set()),
    onCodePathEnd: () => void this.open.pop(),
    onCodePathSegmentStart: (segment: Segment, node: Node) => this.startSegment(segment, node),
    onCodePathSegmentEnd: (segment: Segment) => void this.current.delete(segment),
    '*': (node: Node) => this.enter(node),
    '*:exit': (node: Node) => this.leave(node),
  };

  /** The calls, writes, pauses, returns and throws that can be reached. */
  get nodes(): Node[] {
    return [...this.steps.keys()];
  }

  /** Goes back along every path that leads to a node, and gives the steps that the judge looks for. */
  before(goal: Node, judge: Judge): Step[] {
    const found: Step[] = [];
    const reached = new Set(this.justBefore(goal, goal));
    for (const step of reached) {
      const verdict = judge(step);
      if (verdict) found.push(step);
      else if (verdict === undefined) for (const each of step.previous(goal)) reached.add(each);
    }
    return found;
  }

  private get current(): Set<Segment> {
    return this.open.at(-1) ?? new Set();
  }

  private justBefore(node: Node, goal: Node): Step[] {
    return (this.steps.get(node) ?? []).flatMap((step) => step.previous(goal));
  }

  private add(kind: Step['kind'], node: Node, previous = (last: Step, _goal: Node): Step[] => [last]): Step[] {
    return [...this.current].map((segment) => {
      const ends = this.ends.get(segment)!;
      const { last } = ends;
      return (ends.last = { kind, node, previous: (goal) => previous(last, goal) });
    });
  }

  private startSegment(segment: Segment, node: Node): void {
    // Asked for late, because a loop adds its way back after the segment has started.
    const first: Step = { kind: 'passed', node, previous: () => segment.prevSegments.map((each) => this.ends.get(each)!.last) };
    this.ends.set(segment, { first, last: first });
    this.current.add(segment);
  }

  private enter(node: Node): void {
    const { parent } = node;
    if (isFunction(node)) {
      this.add('entered', node, (_last, goal) => {
        const caller = callerOf(this.source, node);
        return caller ? this.justBefore(caller, goal) : [];
      });
      return;
    }
    const condition = conditionOf(node);
    if (condition) this.add(...condition);
    if (node.type === 'CatchClause') this.add('passed', node, () => this.thrownTo.get(node) ?? []);
    if (parent?.type === 'TryStatement' && node === parent.finalizer) {
      // What is thrown through a `finally` does not reach the code after it.
      this.add('passed', node, (last, goal) => [last, ...((contains(node, goal) && this.thrownTo.get(node)) || [])]);
    }
    if (parent?.type === 'ForOfStatement' && parent.await && node === parent.body) this.record(parent);
  }

  private leave(node: Node): void {
    if (RECORDED.test(node.type) || isPause(node)) this.record(node);
    if (node.type === 'IfStatement' && !node.alternate) this.addMissingElse(node);
    // The way out of the loop is taken for the way back too, which can hide a fault but not invent one.
    if (node.parent?.type === 'DoWhileStatement' && node === node.parent.test) this.add('held', node);
  }

  private record(node: Node): void {
    const steps = this.add('ran', node);
    append(this.steps, node, steps);
    if (node.type === 'CallExpression' ? isAwaited(node) : node.type !== 'ThrowStatement' && !isPause(node)) return;
    const thrown = steps.map((step): Step => ({ ...step, kind: 'threw' }));
    for (const { block, handler, finalizer } of triesAround(node)) {
      if (handler && contains(block, node)) return append(this.thrownTo, handler, thrown);
      if (finalizer && !contains(finalizer, node)) append(this.thrownTo, finalizer, thrown);
    }
  }

  private addMissingElse({ test, consequent }: TSESTree.IfStatement): void {
    for (const segment of this.current) {
      const ways = segment.prevSegments.map((each): Step => {
        const { first, last } = this.ends.get(each)!;
        return contains(consequent, first.node) ? last : { kind: 'failed', node: test, previous: () => [last] };
      });
      this.ends.get(segment)!.first.previous = () => ways;
    }
  }
}

/** Whether a call is part of what is awaited, so that its failure comes from that `await`. */
function isAwaited({ parent }: Node): boolean {
  return !!parent && !isFunction(parent) && (parent.type === 'AwaitExpression' || isAwaited(parent));
}

function append(lists: Map<Node, Step[]>, node: Node, steps: Step[]): void {
  if (steps.length) lists.set(node, [...(lists.get(node) ?? []), ...steps]);
}
