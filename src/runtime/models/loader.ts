import { currentRun, type RunTracker } from '../api/current-run';
import { track, WrapperMember } from '../decorating/wrappers';
import { swallowedBy } from '../engine/promises';
import { currentScope } from '../engine/run';
import { nearestMustFinish } from '../must-finish/calls';
import { currentLoad, type Load } from '../reads/loads';
import { INPUT_CHANGED } from '../reads/read';
import { causeOf } from '../support/causes';
import { entryOf } from '../support/values';

// The tracked call that makes one load of a resource, a list or a poll.

type Steps<T = unknown> = Generator<unknown, T, never>;

const members = new Map<string, WrapperMember>();

/**
 * The most times that one load starts again because a resource which it awaits has a new input. After that the load fails, since
 * a source that gives a new input each time would keep it going for ever.
 */
const MAX_RESTARTS = 1000;

/**
 * Runs the body of a load, so that the model ends with a value or an error unless the load itself is cancelled. A rejection with
 * no reason becomes an `Error`. So does the cancellation of a call that the loader awaits, except that the body starts again if
 * an awaited resource has a new input, or once if a `@mustFinish` call needs the load.
 */
function* untilAnswered(loaderName: string, body: () => Steps): Steps {
  const { label, request } = currentScope()!.run!;
  for (let restarts = 0; ; restarts++) {
    try {
      return yield* body();
    } catch (error) {
      const cause = causeOf(error);
      if (!cause || cause.thrownBy === request.call.id) throw error ?? new Error(`${loaderName} failed, and gave no reason`);
      currentLoad().swallowed = undefined;
      // A `@mustFinish` body may have begun to wait for this load just after the loader's calls were cancelled, too late to spare
      // them. The loader then gets one more try.
      const isNeeded = cause.isTargetWide && !restarts && nearestMustFinish(request.call);
      if (!isNeeded && (cause !== INPUT_CHANGED || restarts === MAX_RESTARTS))
        throw new Error(`${label} has failed, since ${(error as Error).message}`, { cause: error });
    }
  }
}

/** Makes the function that a model passes to `read.start`. Its calls count as those of the member `name` of `model`. `loaderName` is for messages. */
export function trackLoads<A extends unknown[]>(
  model: object,
  name: string,
  loaderName: string,
  body: (...args: A) => Steps,
): (...args: A) => Promise<unknown> {
  const member = entryOf(members, name, () => new WrapperMember(name, { passesFreshOn: true }));
  return track((...args: A) => untilAnswered(loaderName, () => body(...args)), member, model);
}

/** For the body of a load: calls the app's loader, and waits for its result. */
export function* resultOf<T>(loader: (run: RunTracker) => unknown): Generator<unknown, T, unknown> {
  const run = currentRun();
  const returned = loader(run);
  const value = yield run.guard(returned);
  refuseSwallowed(currentLoad(), returned, value);
  return value as T;
}

/**
 * If the loader's result is `undefined`, and a `@trackAsync` call that it made has swallowed a failure or cancellation, throws
 * that error. Otherwise the model would store `undefined` as a success. `returned` is what the loader returned, and `value` what
 * that resolved to.
 */
export function refuseSwallowed(load: Load, returned: unknown, value: unknown): void {
  const swallowed = value === undefined && (swallowedBy(returned) ?? load.swallowed);
  if (swallowed) throw swallowed.error;
}
