import type { Tally } from '../state/tally';
import type { TargetState } from '../state/target';
import { entryOf } from '../support/values';
import type { Call } from './call';
import { callsAbove } from './nesting';
import { currentScope } from './run';

/** A `whenIdle`, `flush`, `drain` or `dispose` that a body is waiting in. */
interface Wait {
  /** The calls of that body, and of the bodies that it is nested in. */
  readonly awaiting: Call[];
  isFor(call: Call): boolean;
}

/** By the targets beneath which are the calls that each may be for. */
const waits = new WeakMap<object, Set<Wait>>();

function waitsFor(call: Call): Wait[] {
  const found: Wait[] = [];
  for (const { ledger } of call.registration.all) {
    for (let state: TargetState | undefined = ledger.owner; state; state = state.family?.parent)
      waits.get(state)?.forEach((wait) => found.push(wait));
  }
  return found;
}

/** The calls of the body on the stack, and of the bodies that it is nested in. */
export function currentCalls(): Call[] {
  const run = currentScope()?.run;
  return run ? [...new Set([run.request.call, ...callsAbove(run)])] : [];
}

/** The calls that a wait must leave out, because they cannot end before the body that asks for it. */
export class AwaitingCalls {
  private readonly own = currentCalls();
  /** Those of that body, and of the bodies that wait for it in turn. */
  readonly calls = new Set<Call>();
  private readonly oldest = new Map<Tally, number>();

  constructor() {
    this.own.forEach((call) => this.add(call));
    for (const call of this.calls) {
      for (const { awaiting, isFor } of waitsFor(call))
        if (!this.calls.has(awaiting[0]) && isFor(call)) awaiting.forEach((each) => this.add(each));
    }
  }

  /** Also true of the newer calls of their members and keys, which may be queued behind them. */
  has({ id, registration }: Call): boolean {
    return id >= (this.oldest.get(registration.peers) ?? Infinity);
  }

  /** Notes what the body waits for until `promise` resolves, so that none of that waits for the body. */
  during(promise: Promise<void>, targets: object[], isFor: Wait['isFor']): Promise<void> {
    if (!this.own.length) return promise;
    const wait = { awaiting: this.own, isFor };
    const sets = targets.map((target) => entryOf(waits, target, () => new Set()).add(wait));
    void promise.then(() => sets.forEach((set) => set.delete(wait)));
    return promise;
  }

  private add(call: Call): void {
    this.calls.add(call);
    if (!this.has(call)) this.oldest.set(call.registration.peers, call.id);
  }
}
