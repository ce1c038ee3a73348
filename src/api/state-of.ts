import { liveView } from '../reactive/live-view';
import type { Ledger, Progress } from '../state/ledger';
import { misuse } from '../support/errors';
import { entryOf } from '../support/values';
import { hasCalls } from './is-busy';
import { select } from './select';
import type { HasMember, Outcome, PrivateName, ResultOf, WrappedFunction } from './types';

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

const getters: { [Name in keyof RunState]: (ledger: Ledger) => RunState[Name] } = {
  status: (ledger) => (ledger.calls ? 'pending' : ledger.hasError ? 'error' : ledger.valueId ? 'success' : 'idle'),
  isBusy: hasCalls,
  running: (ledger) => ledger.running,
  queued: (ledger) => ledger.queued,
  value: (ledger) => ledger.value,
  error: (ledger) => ledger.error,
  progress: (ledger) => ledger.progress,
};
const views = new WeakMap<Ledger, RunState>();

function viewOf(ledger: Ledger): RunState {
  return entryOf(views, ledger, () => liveView<RunState, Ledger>(getters, (get) => ledger.read(get)));
}

/** A stable, read-only and live view of a member or a wrapped function. */
export const stateOf = ((target: object, name?: unknown): RunState => {
  const [ledger] = select('stateOf', target, [name]).named ?? misuse('stateOf', 'give the name of a member');
  return viewOf(ledger);
}) as StateReader;
