import { act } from '../reactive/act';
import { cancelCalls } from './cancel';
import { memoriesOf } from './invalidate';
import { ledgersOf, select } from './select';
import type { HasMember, PrivateName } from './types';

/** Cancels, and forgets the value, the error, the progress and the cache. */
export function reset(target: object, name?: PrivateName): void;
export function reset<T extends HasMember<K>, K extends keyof T>(target: T, name: K | undefined): void;
export function reset(target: object, name?: unknown): void {
  const selection = select('reset', target, [name]);
  const ledgers = ledgersOf('reset', { ...selection, rest: [] });
  act(() => {
    for (const { memory } of memoriesOf(selection)) memory.forget();
    for (const ledger of ledgers) ledger.forget();
    cancelCalls(ledgers);
  });
}
