import { hasCalls } from '../state/view';
import { readSelected, select, selectKey } from '../selection/select';
import type { Selecting } from './types';

/**
 * Whether a call is unsettled: of a target and all that it owns, of some members, of one key, or of a wrapped function. It is
 * observable, and true while a call waits its turn too.
 *
 * Watch out: the React Compiler can keep the first answer of a call in a component. There, use `useIsBusy`, or a getter of the
 * view-model.
 *
 * @example
 * const showsBar = isBusy(vm);
 * const isSavingRow = isBusy(vm, 'save', 7); // needs a `key` option on save
 */
export const isBusy: Selecting<boolean> = (target: object, ...args: unknown[]): boolean => {
  const selection = select('isBusy', target, args);
  const { state, named } = selection;
  if (!named) return state.read(hasCalls);
  const only = selectKey('isBusy', selection);
  return named.some((ledger) => readSelected(ledger, only, hasCalls));
};
