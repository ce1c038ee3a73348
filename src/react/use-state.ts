import { useMemo } from 'react';
import { isBusy } from '../api/is-busy';
import { select } from '../api/select';
import { stateOf, type StateReader } from '../api/state-of';
import type { Ledger } from '../state/ledger';
import type { RunState } from '../state/view';
import { keyOfArguments } from '../support/keys';
import { isSameList } from '../support/values';
import { useWatch } from './use-watch';

function snapshotsOf(take: () => RunState): () => RunState {
  let last: RunState | undefined;
  return () => {
    const next = take();
    return last && isSameList(Object.values(next), Object.values(last)) ? last : (last = next);
  };
}

/** The state without what is underway. Hydration cannot know which calls the server had seen, so both leave them out. */
function atRest(view: RunState, { failure, calls, valueId }: Ledger): RunState {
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

/** A snapshot of `stateOf(target, name)`. The component renders again when it changes. */
export const useRunState = ((target: object, name: never): RunState => {
  const view = stateOf(target, name);
  const [read, readAtRest] = useMemo(() => {
    const [ledger] = select('useRunState', target, [name]).named!;
    return [snapshotsOf(() => ({ ...view })), snapshotsOf(() => atRest(view, ledger))];
  }, [view]);
  return useWatch(read, readAtRest);
}) as StateReader;

/** `isBusy(target, name?, key?)`. The component renders again when the answer changes. */
export const useIsBusy = ((target: object, ...args: [never?, unknown?]): boolean => {
  // By content, so that a key written inline does not subscribe anew at each render.
  const read = useMemo(() => () => isBusy(target, ...args), [target, keyOfArguments(args, 'useIsBusy')]);
  // Read on a server too, to refuse a wrong name there.
  return useWatch(read, () => read() && false);
}) as typeof isBusy;
