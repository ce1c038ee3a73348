import { viewOf, type RunState } from '../state/view';
import { misuse } from '../support/errors';
import { select } from './select';
import type { HasMember, Outcome, PrivateName, ResultOf, WrappedFunction } from './types';

/** The signatures of a function that returns the state of one member. */
export interface StateReader {
  <F extends WrappedFunction>(wrapped: F): RunState<Outcome<ReturnType<F>>>;
  (target: object, name: PrivateName): RunState;
  <T extends HasMember<K>, K extends keyof T>(target: T, name: K): RunState<ResultOf<T[K]>>;
}

/** A stable, read-only and live view of a member or a wrapped function. */
export const stateOf = ((target: object, name?: unknown): RunState => {
  const [ledger] = select('stateOf', target, [name]).named ?? misuse('stateOf', 'give the name of a member');
  return viewOf(ledger);
}) as StateReader;
