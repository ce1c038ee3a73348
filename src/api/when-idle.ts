import { act } from '../reactive/act';
import { watch } from '../reactive/watch';
import type { Tally } from '../state/tally';
import { type TargetState } from '../state/target';
import { readSelected, select, selectKey } from './select';
import type { Selecting } from './types';

function isAtRest({ calls, running, queued }: Tally): boolean {
  return !calls && !running && !queued;
}

/** Resolves when no call is unsettled and no body is executing. */
export const whenIdle: Selecting<Promise<void>> = (target: object, ...args: unknown[]): Promise<void> => {
  const selection = select('whenIdle', target, args);
  const { state, named } = selection;
  const only = selectKey('whenIdle', selection);
  const isIdle = (): boolean => (named ? named.every((ledger) => readSelected(ledger, only, isAtRest)) : state.read(hasNoWork));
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
};

function hasNoWork({ calls, work }: TargetState): boolean {
  return !calls && !work;
}
