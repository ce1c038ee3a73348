import { currentRun, type RunTracker } from '../api/current-run';
import { swallowedBy } from '../engine/promises';
import { currentLoad, type Load } from '../reads/loads';

/** For a load's body: waits for the user's work. An `undefined` that comes of what `@trackAsync` swallows is no success. */
export function* resultOf<T>(work: (run: RunTracker) => unknown): Generator<unknown, T, unknown> {
  const run = currentRun();
  const given = work(run);
  const value = yield run.guard(given);
  refuseSwallowed(currentLoad(), given, value);
  return value as T;
}

/** Throws what was swallowed, if that is why `given` has resolved to `undefined`. */
export function refuseSwallowed(load: Load, given: unknown, value: unknown): void {
  const swallowed = value === undefined && (swallowedBy(given) ?? load.swallowed);
  if (swallowed) throw swallowed.error;
}
