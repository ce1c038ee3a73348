import type { Tally } from '../state/tally';
import type { Call } from './call';
import { callsAbove } from './nesting';
import { currentScope } from './run';

/** The waits that bodies are in, each with whether it is for a call. */
const waits = new Map<readonly Call[], (call: Call) => boolean>();

/** The calls of the body on the stack, and of the bodies that it is nested in. */
export function currentCalls(): Call[] {
  const run = currentScope()?.run;
  return run ? [...new Set([run.request.call, ...callsAbove(run)])] : [];
}

/** The calls that a wait must leave out, because they cannot end before the body that asks for it. */
export class Askers {
  private readonly own = currentCalls();
  /** Those of that body, and of the bodies that wait for it in turn. */
  readonly calls = new Set<Call>();
  private readonly oldest = new Map<Tally, number>();

  constructor() {
    this.own.forEach((call) => this.add(call));
    for (const call of this.calls) waits.forEach((isFor, waiting) => isFor(call) && waiting.forEach((each) => this.add(each)));
  }

  /** Also true of the newer calls of their members and keys, which may be queued behind them. */
  has({ id, entry }: Call): boolean {
    return id >= (this.oldest.get(entry.peers) ?? Infinity);
  }

  /** Notes what the body waits for until `wait` resolves, so that none of that waits for the body. */
  during(wait: Promise<void>, isFor: (call: Call) => boolean): Promise<void> {
    if (!this.own.length) return wait;
    waits.set(this.own, isFor);
    void wait.then(() => waits.delete(this.own));
    return wait;
  }

  private add(call: Call): void {
    this.calls.add(call);
    if (!this.has(call)) this.oldest.set(call.entry.peers, call.id);
  }
}
