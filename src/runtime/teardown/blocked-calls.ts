import { AwaitingCalls } from '../engine/awaiting-calls';
import type { Call } from '../engine/call';
import { Job, laneOf, type Lane } from '../engine/job';
import { callsNestedIn, runsOf, workOf } from '../engine/nesting';
import { Run } from '../engine/run';
import type { Key } from '../support/keys';
import { entryOf } from '../support/values';

function laneOfJob({ request: { call, route }, depth }: Job): Lane {
  const { level, place } = route.policyAt(depth);
  return laneOf(call.registration.ledgerAt(level), place);
}

/** The job at which a policy holds the call back until other calls have ended, if one does. A wait for a time does not count. */
function queuedJobOf(call: Call): Job | undefined {
  const job = workOf(call)
    .filter((node) => node instanceof Job || node instanceof Run)
    .pop();
  if (!(job instanceof Job)) return undefined;
  const { layer } = job.request.route.policyAt(job.depth);
  return layer.isFlushable || layer.pacesCalls ? undefined : job;
}

/**
 * Tells which calls cannot end while some bodies wait for a `drain` or `dispose`. Say that a save under `@limit(1)` meets a 401,
 * and awaits the logout. The save is blocked, and so are the saves in the queue behind it. A save that runs beside it is not.
 * An instance is good for one moment only.
 */
export class BlockedCalls {
  private readonly waiting: Set<Call>;
  /** The lanes that blocked calls have entered, each with the keys of those calls. */
  private readonly taken = new Map<Lane, Set<Key>>();
  /** The calls that have been found to be blocked, so that a chain of writes is walked once. */
  private readonly blocked = new Set<Call>();

  constructor(askingRuns: Set<Run>) {
    this.waiting = new AwaitingCalls(askingRuns).calls;
    for (const call of this.waiting) this.noteLanes(call);
  }

  /**
   * The call itself, or a call nested in it, that is still getting on with its work. With none, the call is blocked.
   * Ask about older calls first, since newer ones queue behind them.
   */
  unblockedIn(call: Call): Call | undefined {
    if (this.blocked.has(call)) return undefined;
    const calls = new Set([call]);
    for (const each of calls) {
      const nested = runsOf(each).flatMap((run) => (run.isFinished ? [] : callsNestedIn(run)));
      if (!nested.length && !this.waiting.has(each) && !this.isQueuedBehind(each)) return each;
      for (const inner of nested) calls.add(inner);
    }
    for (const each of calls) {
      this.blocked.add(each);
      this.noteLanes(each);
    }
    return undefined;
  }

  private isQueuedBehind(call: Call): boolean {
    const job = queuedJobOf(call);
    return !!job && !!this.taken.get(laneOfJob(job))?.has(job.key);
  }

  private noteLanes(call: Call): void {
    for (const node of workOf(call)) if (node instanceof Job) entryOf(this.taken, laneOfJob(node), () => new Set()).add(node.key);
  }
}
