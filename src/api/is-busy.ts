import { hasCalls } from '../state/view';
import { select, selectKey } from './select';
import type { HasMember, PrivateName, WrappedFunction } from './types';

/** Whether a call is unsettled: of a wrapped function, a target or one member, and with `key` only for that key. */
export function isBusy(wrapped: WrappedFunction, key?: unknown): boolean;
export function isBusy(target: object, name?: PrivateName, key?: unknown): boolean;
export function isBusy<T extends HasMember<K>, K extends keyof T>(target: T, name: K | undefined, key?: unknown): boolean;
export function isBusy(target: object, ...args: unknown[]): boolean {
  const selection = select('isBusy', target, args);
  const { state, named } = selection;
  if (!named) return state.read(hasCalls);
  const only = selectKey('isBusy', selection);
  return named.some((ledger) => (only ? ledger.readKey(only.key, hasCalls) : ledger.read(hasCalls)));
}
