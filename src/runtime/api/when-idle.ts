import { AwaitingCalls } from '../engine/awaiting-calls';
import type { Call } from '../engine/call';
import { actApart } from '../reactive/act';
import { watch } from '../reactive/watch';
import { ledgersIn, readSelected, select, selectKey, talliesOf } from '../selection/select';
import { treeOf } from '../state/family';
import type { Ledger } from '../state/ledger';
import type { Tally } from '../state/tally';
import type { TargetState } from '../state/target';
import type { Selecting } from './types';

function hasNoWork({ calls, work }: TargetState): boolean {
  return !calls && !work;
}

function isAtRest({ calls, running, queued }: Tally): boolean {
  return !calls && !running && !queued;
}

function countsIn(tally: Tally, call: Call): boolean {
  return call.registration.all.some(({ ledger, peers }) => ledger === tally || peers === tally);
}

function isAtRestBut(awaiting: AwaitingCalls, tally: Tally): boolean {
  const left = new Set([...awaiting.calls].filter((call) => countsIn(tally, call)));
  for (let place = tally.unsettled.first; place; place = place.next) {
    if (!awaiting.has(place.call)) return false;
    left.add(place.call);
  }
  return [...left].reduce((work, call) => work - call.work, tally.running + tally.queued) <= 0;
}

/**
 * Resolves when no call is unsettled and no body is executing, not even a cancelled one: of a target, some members or one key.
 *
 * Watch out: a body that awaits its own target's `whenIdle` after a plain `await` waits for itself. Name other members there.
 *
 * @example
 * void vm.search('Dune');
 * await whenIdle(vm);
 */
export const whenIdle: Selecting<Promise<void>> = (target: object, ...args: unknown[]): Promise<void> => {
  const selection = select('whenIdle', target, args);
  const { state, named } = selection;
  const only = actApart(selectKey, 'whenIdle', selection);
  const awaiting = new AwaitingCalls();
  const ledgers = (): Ledger[] => named ?? ledgersIn(treeOf(state));
  const isFor = (call: Call): boolean => talliesOf(selection, only).some((tally) => countsIn(tally, call));
  const isFromInside = [...awaiting.calls].some(isFor);
  const isDone = isFromInside ? (tally: Tally): boolean => isAtRestBut(awaiting, tally) : isAtRest;
  const isIdle = (): boolean =>
    named || isFromInside ? ledgers().every((ledger) => readSelected(ledger, only, isDone)) : state.read(hasNoWork);
  // In an action, so that a reaction which waits does not run again when the wait is over.
  const wait = new Promise<void>((resolve) =>
    actApart(() => {
      if (isIdle()) return resolve();
      const stop = watch(isIdle, (idle) => {
        if (!idle) return;
        stop();
        resolve();
      });
    }),
  );
  return awaiting.during(wait, [state], isFor);
};
