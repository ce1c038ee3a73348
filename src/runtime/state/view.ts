import { liveView } from '../reactive/live-view';
import { entryOf } from '../support/values';
import type { Ledger } from './ledger';
import type { Progress, Tally } from './tally';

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
