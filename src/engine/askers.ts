import type { Tally } from '../state/tally';
import type { Call } from './call';
import { callsAbove } from './nesting';
import { currentScope } from './run';

/** The calls that a wait must leave out, because they cannot end before the body that asks for it. */
export interface Askers {
  /** Those of that body, and of the bodies that it is nested in. */
  readonly calls: readonly Call[];
  /** Also true of the newer calls of their members and keys, which may be queued behind them. */
  has(call: Call): boolean;
}

/** None, unless a body is on the stack. */
export function currentAskers(): Askers {
  const run = currentScope()?.run;
  const calls = run ? [...new Set([run.request.call, ...callsAbove(run, true)])] : [];
  const oldest = new Map<Tally, number>();
  for (const { id, entry } of calls) oldest.set(entry.peers, Math.min(id, oldest.get(entry.peers) ?? id));
  return { calls, has: ({ id, entry }) => id >= (oldest.get(entry.peers) ?? Infinity) };
}
