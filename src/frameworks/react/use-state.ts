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

/** A snapshot of `stateOf(target, name, key?)`. The component renders again when it changes. */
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

/** `isBusy(target, name?, key?)`. The component renders again when the answer changes. */
export const useIsBusy = ((target: object, ...args: [never?, unknown?]): boolean => {
  const read = useMemo(() => () => isBusy(target, ...args), dependenciesOf(target, args));
  // Read on a server too, to refuse a wrong name there.
  return useWatch(read, () => read() && false);
}) as typeof isBusy;
