import { liveView } from '../reactive/live-view';
import { entryOf } from '../support/values';
import type { Ledger } from './ledger';
import type { Progress, Tally } from './tally';

/**
 * `'pending'` while a call is unsettled. Otherwise `'error'` if there is an error, `'success'` if a call has succeeded, or
 * `'idle'`.
 */
export type RunStatus = 'idle' | 'pending' | 'success' | 'error';

/** The state of a member, as `stateOf` and `useRunState` give it. `T` is the member's result. */
export interface RunState<T = unknown> {
  /**
   * `'pending'` while a call is unsettled. Otherwise `'error'` if there is an error, `'success'` if a call has succeeded, or
   * `'idle'`.
   */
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
  /** What a body has last given to `progress()`. It is cleared when a body starts, or an idle member is called. */
  readonly progress: Progress | undefined;
}

/** The state of the calls that have one key. Results by key are the cache's job. */
export type KeyState = Omit<RunState, 'value'>;

export function hasCalls({ calls }: { calls: number }): boolean {
  return calls > 0;
}

export const getters: { [Name in keyof KeyState]: (tally: Tally) => KeyState[Name] } = {
  status: (tally) => (tally.calls ? 'pending' : tally.hasError ? 'error' : tally.valueId ? 'success' : 'idle'),
  isBusy: hasCalls,
  running: (tally) => tally.running,
  queued: (tally) => tally.queued,
  error: (tally) => tally.error,
  progress: (tally) => tally.progress,
};
const memberGetters = { ...getters, value: (ledger: Ledger): unknown => ledger.value };
const views = new WeakMap<Ledger, RunState>();

export function viewOf(ledger: Ledger): RunState {
  return entryOf(views, ledger, () => liveView<RunState, Ledger>(memberGetters, (get) => ledger.read(get)));
}
