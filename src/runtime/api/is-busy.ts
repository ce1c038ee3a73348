import { hasCalls } from '../state/view';
import { readSelected, select, selectKey } from '../selection/select';
import type { Selecting } from './types';

/** Whether a call is unsettled: of a wrapped function, a target or some members, and with `key` only for that key. */
export const isBusy: Selecting<boolean> = (target: object, ...args: unknown[]): boolean => {
  const selection = select('isBusy', target, args);
  const { state, named } = selection;
  if (!named) return state.read(hasCalls);
  const only = selectKey('isBusy', selection);
  return named.some((ledger) => readSelected(ledger, only, hasCalls));
};
