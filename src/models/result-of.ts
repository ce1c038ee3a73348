import { currentRun, type RunTracker } from '../api/current-run';
import { swallowedBy } from '../engine/promises';
import { currentScope } from '../engine/run';
import { beginTrace, type Trace } from '../reads/trace';

/** For a generator body: waits for the user's work. An `undefined` that comes of what `@trackAsync` swallows is no success. */
export function* resultOf<T>(work: (run: RunTracker, trace: Trace) => unknown): Generator<unknown, T, unknown> {
  const run = currentRun();
  const trace = beginTrace(currentScope()!.run!.request.call);
  const given = work(run, trace);
  const value = yield run.guard(given);
  const swallowed = value === undefined && [given, ...trace.promises].map(swallowedBy).find(Boolean);
  if (swallowed) throw swallowed.error;
  return value as T;
}
