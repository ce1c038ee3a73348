import { useMemo } from 'react';
import { keyOfArguments } from '../support/keys';
import { isBusy } from '../api/is-busy';
import { stateOf, type StateReader } from '../api/state-of';
import type { RunState } from '../state/view';
import { useWatch } from './use-watch';

function snapshotsOf(view: RunState): () => RunState {
  let last = { ...view };
  return () => {
    const next = { ...view };
    const isSame = (Object.keys(next) as (keyof RunState)[]).every((field) => Object.is(next[field], last[field]));
    return isSame ? last : (last = next);
  };
}

/** A snapshot of `stateOf(target, name)`. The component renders again when it changes. */
export const useRunState = ((target: object, name: never): RunState => {
  const view = stateOf(target, name);
  return useWatch(useMemo(() => snapshotsOf(view), [view]));
}) as StateReader;

/** `isBusy(target, name?, key?)`. The component renders again when the answer changes. */
export const useIsBusy = ((target: object, ...args: [never?, unknown?]): boolean =>
  // By content, so that a key written inline does not subscribe anew at each render.
  useWatch(useMemo(() => () => isBusy(target, ...args), [target, keyOfArguments(args, 'useIsBusy')]))) as typeof isBusy;
