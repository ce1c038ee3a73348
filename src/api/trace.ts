import { currentRun, type RunTracker } from './current-run';
import { swallowedBy } from './outcome-of';
import type { Call } from '../engine/call';
import { onNested } from '../engine/nesting';
import { currentScope } from '../engine/run';

/** The calls that a model's load has made, at any depth, while it is underway. */
export interface Trace {
  readonly promises: unknown[];
  isOver: boolean;
}

export const traces = new WeakMap<Call, Trace>();

onNested.push((run, call) => {
  const trace = traces.get(run.request.call);
  if (!trace || trace.isOver || traces.has(call)) return;
  trace.promises.push(call.promise);
  traces.set(call, trace);
});

/** For a generator body: makes the calls that it goes on to make skip their caches. */
export function skipCaches(): void {
  currentScope()!.run!.isFresh = true;
}

/** For a generator body: waits for the user's work. An `undefined` that comes of what `@trackAsync` swallows is no success. */
export function* resultOf<T>(work: (run: RunTracker, trace: Trace) => unknown): Generator<unknown, T, unknown> {
  const run = currentRun();
  const trace: Trace = { promises: [], isOver: false };
  traces.set(currentScope()!.run!.request.call, trace);
  try {
    const given = work(run, trace);
    const value = yield run.guard(given);
    const swallowed = value === undefined && [given, ...trace.promises].map(swallowedBy).find(Boolean);
    if (swallowed) throw swallowed.error;
    return value as T;
  } finally {
    trace.isOver = true;
  }
}
