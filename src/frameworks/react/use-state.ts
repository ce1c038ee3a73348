import { useMemo } from 'react';
import { isBusy } from '../../runtime/api/is-busy';
import { selectKey, selectOne, shownLedgerOf } from '../../runtime/selection/select';
import { stateOf, type StateReader } from '../../runtime/api/state-of';
import type { Tally } from '../../runtime/state/tally';
import type { RunState } from '../../runtime/state/view';
import { lenientKeyOf } from '../../runtime/support/keys';
import { isSameList } from '../../runtime/support/values';
import { useWatch } from './use-watch';

/** By content, so that a key or list written inline does not subscribe anew at each render. */
function dependenciesOf(target: object, args: unknown[]): unknown[] {
  return [target, lenientKeyOf(args)];
}

function snapshotsOf(take: () => RunState): () => RunState {
  let last: RunState | undefined;
  return () => {
    const next = take();
    return last && isSameList(Object.values(next), Object.values(last)) ? last : (last = next);
  };
}

/** The state without what is underway. Hydration cannot know which calls the server had seen, so both leave them out. */
function atRest(view: RunState, { failure, calls, valueId }: Tally): RunState {
  const hasFailed = !!failure && failure.laterCalls <= calls;
  const status = hasFailed ? 'error' : valueId ? 'success' : 'idle';
  return {
    ...view,
    status,
    isBusy: false,
    running: 0,
    queued: 0,
    error: hasFailed ? failure.error : undefined,
    progress: undefined,
  };
}

/**
 * Gives a snapshot of `stateOf(target, name, key?)`, and renders the component again when it changes. It needs no MobX.
 *
 * Watch out: a change of any field renders, each `progress()` too. For a spinner alone, use `useIsBusy`.
 *
 * @example
 * function Results() {
 *   const { value: books = [], isBusy } = useRunState(vm, 'search');
 *   return <ul aria-busy={isBusy}>{books.map((book) => <li key={book.id}>{book.title}</li>)}</ul>;
 * }
 */
export const useRunState = ((target: object, ...args: [never, unknown?]): RunState => {
  const [read, readAtRest] = useMemo(
    () => {
      const selection = selectOne('useRunState', target, args);
      const only = selectKey('useRunState', selection);
      const ledger = shownLedgerOf(selection, only);
      const view = stateOf(target, ...(args as [never]));
      const rest = (of: Tally): RunState => atRest(view, of);
      return [snapshotsOf(() => ({ ...view })), snapshotsOf(() => (only ? ledger.readKey(only.key, rest) : rest(ledger)))];
    },
    dependenciesOf(target, args),
  );
  return useWatch(read, readAtRest);
}) as StateReader;

/**
 * Gives `isBusy(target, name?, key?)`, and renders the component again when the answer changes. It needs no MobX.
 *
 * Watch out: on a server and while hydrating, it is always false.
 *
 * @example
 * function SaveButton({ book }: { book: Book }) {
 *   const isSaving = useIsBusy(vm, 'save');
 *   return <button disabled={isSaving} onClick={() => vm.save(book)}>Save</button>;
 * }
 */
export const useIsBusy = ((target: object, ...args: [never?, unknown?]): boolean => {
  const read = useMemo(() => () => isBusy(target, ...args), dependenciesOf(target, args));
  // Read on a server too, to refuse a wrong name there.
  return useWatch(read, () => read() && false);
}) as typeof isBusy;
