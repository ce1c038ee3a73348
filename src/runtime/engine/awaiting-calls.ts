import type { Tally } from '../state/tally';
import type { TargetState } from '../state/target';
import { entryOf } from '../support/values';
import type { Call } from './call';
import { callsAbove } from './nesting';
import { currentScope, type Run } from './run';

/** A `whenIdle`, `flush`, `drain` or `dispose` that a body is waiting in. */
interface Wait {
  /** That body. Overlapping drains are one wait, with several. */
  readonly runs: Set<Run>;
  /** Whether the wait cannot end before this call has. */
  isFor(call: Call): boolean;
}

/** The open waits. Each is filed under the targets whose calls it may be waiting for, or under an owner of those. */
const waits = new WeakMap<object, Set<Wait>>();

function waitsFor(call: Call): Wait[] {
  const found: Wait[] = [];
  for (const { ledger } of call.registration.all) {
    for (let state: TargetState | undefined = ledger.owner; state; state = state.family?.parent)
      waits.get(state)?.forEach((wait) => found.push(wait));
  }
  return found;
}

/** The calls of those bodies that are still running, and of the bodies that they are nested in. */
export function callsWaitingFor(runs: Set<Run>): Call[] {
  return [...runs].flatMap((run) => (run.isFinished ? [] : [run.request.call, ...callsAbove(run)]));
}

function currentRuns(): Set<Run> {
  const run = currentScope()?.run;
  return new Set(run ? [run] : []);
}

/** The calls that a wait must leave out, because they cannot end before the body that asks for it. */
export class AwaitingCalls {
  /** The calls of the asking body, and of the bodies that wait for it in turn, also from inside another such wait. */
  readonly calls = new Set<Call>();
  private readonly oldest = new Map<Tally, number>();

  /** `runs` are the asking bodies: by default, the one on the stack. */
  constructor(private readonly runs = currentRuns()) {
    const followed = new Set([runs]);
    callsWaitingFor(runs).forEach((call) => this.add(call));
    for (const call of this.calls) {
      for (const wait of waitsFor(call)) {
        if (followed.has(wait.runs) || this.hasAllOf(wait.runs) || !wait.isFor(call)) continue;
        followed.add(wait.runs);
        callsWaitingFor(wait.runs).forEach((each) => this.add(each));
      }
    }
  }

  /** Also true of the newer calls of their members and keys, which may be queued behind them. */
  has({ id, registration }: Call): boolean {
    return id >= (this.oldest.get(registration.peers) ?? Infinity);
  }

  /** Notes what the body waits for until `promise` resolves, so that none of that waits for the body. */
  during(promise: Promise<void>, targets: object[], isFor: Wait['isFor']): Promise<void> {
    if (!this.runs.size) return promise;
    const wait = { runs: this.runs, isFor };
    const sets = targets.map((target) => entryOf(waits, target, () => new Set()).add(wait));
    void promise.then(() => sets.forEach((set) => set.delete(wait)));
    return promise;
  }

  private hasAllOf(runs: Set<Run>): boolean {
    return [...runs].every((run) => run.isFinished || this.calls.has(run.request.call));
  }

  private add(call: Call): void {
    this.calls.add(call);
    if (!this.has(call)) this.oldest.set(call.registration.peers, call.id);
  }
}
