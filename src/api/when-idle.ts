import { act } from '../reactive/act';
import { watch } from '../reactive/watch';
import type { Ledger } from '../state/ledger';
import { select } from './select';
import type { HasMember, PrivateName } from './types';

function isAtRest({ calls, running }: Ledger): boolean {
  return !calls && !running;
}

/** Resolves when no call is unsettled and no body is executing. */
export function whenIdle(target: object, name?: PrivateName): Promise<void>;
export function whenIdle<T extends HasMember<K>, K extends keyof T>(target: T, name: K | undefined): Promise<void>;
export function whenIdle(target: object, name?: unknown): Promise<void> {
  const { state, named } = select('whenIdle', target, [name]);
  const ledgers = named ?? state.members.map((member) => state.ledgerOf(member));
  const isIdle = (): boolean => ledgers.every((ledger) => ledger.read(isAtRest));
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
}
