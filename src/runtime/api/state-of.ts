import { liveView } from '../reactive/live-view';
import type { Ledger } from '../state/ledger';
import type { Tally } from '../state/tally';
import { getters, viewOf, type KeyState, type RunState } from '../state/view';
import type { Key } from '../support/keys';
import { entryOf } from '../support/values';
import { selectKey, selectOne, shownLedgerOf } from '../selection/select';
import type { HasMember, MemberValue, Misnamed, Outcome, PrivateName, ResultOf, WrappedFunction } from './types';

type Given = NonNullable<unknown> | null;

/** The signatures of a function that returns the state of one member, or of one of its keys. */
export interface StateReader extends Misnamed<RunState> {
  <F extends WrappedFunction>(wrapped: F): RunState<Outcome<ReturnType<F>>>;
  (wrapped: WrappedFunction, key: Given): KeyState;
  (target: object, member: PrivateName | MemberValue, key: unknown): KeyState;
  <T extends HasMember<K>, K extends keyof T>(target: T, name: K, key: unknown): KeyState;
  (target: object, name: PrivateName): RunState;
  <M extends MemberValue>(target: object, member: M): RunState<ResultOf<M>>;
  <T extends HasMember<K>, K extends keyof T>(target: T, name: K): RunState<ResultOf<T[K]>>;
}

const MAX_KEY_VIEWS = 1000;
const keyViews = new WeakMap<Ledger, Map<Key, KeyState>>();

/** A view finds its key anew at each read, so one that is no longer among those kept here still works. */
function keyViewOf(ledger: Ledger, key: Key): KeyState {
  const views = entryOf(keyViews, ledger, () => new Map<Key, KeyState>());
  if (views.size >= MAX_KEY_VIEWS && !views.has(key)) views.clear();
  return entryOf(views, key, () => liveView<KeyState, Tally>(getters, (get) => ledger.readKey(key, get)));
}

/**
 * Gives the `status`, `value`, `error` and `progress` of a member or wrapped function, as an observable view. With a key, it
 * covers only that key's calls, and has no `value`.
 *
 * Watch out: the view is live, and always the same object. Spread it for a snapshot; in React without MobX, use `useRunState`.
 *
 * @example
 * const books = stateOf(vm, 'search').value ?? [];
 * const rowError = stateOf(vm, 'save', 7).error; // needs a `key` option on save
 */
export const stateOf = ((target: object, ...args: unknown[]): RunState | KeyState => {
  const selection = selectOne('stateOf', target, args);
  const only = selectKey('stateOf', selection);
  const ledger = shownLedgerOf(selection, only);
  return only ? keyViewOf(ledger, only.key) : viewOf(ledger);
}) as StateReader;
