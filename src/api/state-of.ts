import { misuse } from '../support/errors';
import { entryOf } from '../support/values';
import { act } from '../reactive/act';
import { liveView } from '../reactive/live-view';
import { select, trackersOf } from './select';
import type { Progress, Tracker } from '../state/ledger';
import type { HasMember, Outcome, PrivateName, ResultOf, WrappedFunction } from './types';
import { watch } from '../reactive/watch';

export type RunStatus = 'idle' | 'pending' | 'success' | 'error';

export interface RunState<T = unknown> {
  readonly status: RunStatus;
  /** Whether a call is unsettled. */
  readonly isBusy: boolean;
  /** Bodies that are executing, cancelled ones too. */
  readonly running: number;
  /** Calls that a policy holds back. */
  readonly queued: number;
  /** The result of the newest call that succeeded. It stays during a reload. */
  readonly value: T | undefined;
  /** The failure of the newest call that finished. The next call clears it. */
  readonly error: unknown;
  readonly progress: Progress | undefined;
}

/** The signatures of a function that returns the state of one member. */
export interface StateReader {
  <F extends WrappedFunction>(wrapped: F): RunState<Outcome<ReturnType<F>>>;
  (target: object, name: PrivateName): RunState;
  <T extends HasMember<K>, K extends keyof T>(target: T, name: K): RunState<ResultOf<T[K]>>;
}

const views = new WeakMap<Tracker, RunState>();

function statusOf(tracker: Tracker): RunStatus {
  if (tracker.isBusy) return 'pending';
  if (tracker.hasError) return 'error';
  return tracker.valueId ? 'success' : 'idle';
}

function viewOf(tracker: Tracker): RunState {
  return liveView<RunState>(tracker.cells, {
    status: () => statusOf(tracker),
    isBusy: () => tracker.isBusy,
    running: () => tracker.running,
    queued: () => tracker.queued,
    value: () => tracker.value,
    error: () => tracker.error,
    progress: () => tracker.progress,
  });
}

/** A stable, read-only and live view of a member or a wrapped function. */
export const stateOf = ((target: object, name?: unknown): RunState => {
  const [tracker] = select('stateOf', target, [name]).named ?? misuse('stateOf', 'give the name of a member');
  return entryOf(views, tracker, () => viewOf(tracker));
}) as StateReader;

/** Resolves when no call is unsettled and no body is executing. */
export function whenIdle(target: object, name?: PrivateName): Promise<void>;
export function whenIdle<T extends HasMember<K>, K extends keyof T>(target: T, name: K | undefined): Promise<void>;
export function whenIdle(target: object, name?: unknown): Promise<void> {
  const trackers = trackersOf(select('whenIdle', target, [name]));
  const isIdle = (): boolean =>
    trackers.every((tracker) => tracker.cells.read('isIdle', () => !tracker.isBusy && !tracker.running));
  // In an action, so that a reaction which waits does not run again when the wait is over.
  return new Promise((resolve) =>
    act(() => {
      if (isIdle()) return resolve();
      const stop = watch(isIdle, (idle) => {
        if (!idle) return;
        stop();
        resolve();
      });
    }),
  );
}
