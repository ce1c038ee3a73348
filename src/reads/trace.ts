import type { Call } from '../engine/call';
import { currentScope, type Run } from '../engine/run';
import { listen } from '../engine/seams';
import { entryOf } from '../support/values';

/** The calls that a load is known to make, at any depth. */
export interface Trace {
  readonly load: Call;
  readonly promises: unknown[];
  /** Whether they all skip their caches. */
  isFresh?: boolean;
}

const traces = new WeakMap<Call, Trace>();

/** The trace of the unsettled load that has made this call. */
export function traceAbove(call: Call): Trace | undefined {
  const trace = traces.get(call);
  return trace?.load.phase === 'settled' ? undefined : trace;
}

export function beginTrace(load: Call): Trace {
  listen('onNested', addToTrace);
  return entryOf(traces, load, () => ({ load, promises: [] }));
}

function addToTrace(run: Run, call: Call): void {
  const trace = traceAbove(run.request.call);
  if (!trace || traces.has(call)) return;
  trace.promises.push(call.promise);
  traces.set(call, trace);
  if (trace.isFresh && call.phase === 'announcing') call.isFresh = true;
}

/** For the generator body of a load: makes its calls skip their caches, and with `isDeep`, the calls that those make too. */
export function skipCaches(isDeep: boolean): void {
  const run = currentScope()!.run!;
  run.isFresh = true;
  if (isDeep) beginTrace(run.request.call).isFresh = true;
}
