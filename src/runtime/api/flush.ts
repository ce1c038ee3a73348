import { AwaitingCalls } from '../engine/awaiting-calls';
import { flushCall } from '../engine/flushing';
import { actApart } from '../reactive/act';
import { callsIn, select, selectKey, talliesOf } from '../selection/select';
import { noop } from '../support/values';
import type { Selecting } from './types';

/**
 * Ends the waits of `@debounce`, `@throttle`, `@batch` and `@jitter` now, and resolves when those calls have settled. With no
 * name, it covers the members that have one of those decorators or `@mustFinish`.
 *
 * Watch out: it also resolves if a call has failed. Ask `stateOf` before you say "Saved".
 *
 * @example
 * await flush(vm, 'save');
 * if (stateOf(vm, 'save').status !== 'error') page.navigate('/books');
 */
export const flush: Selecting<Promise<void>> = (target: object, ...args: unknown[]): Promise<void> => {
  const selection = select('flush', target, args);
  const calls = callsIn(talliesOf(selection, actApart(selectKey, 'flush', selection))).filter(
    ({ route }) => selection.named ?? (route.has('isFlushable') || route.mustFinish),
  );
  const awaiting = new AwaitingCalls();
  // Not by the calls' promises, which would mark their failures as handled.
  const settled = Promise.all(calls.map((call) => awaiting.has(call) || new Promise((resolve) => call.afterSettling(resolve))));
  actApart(() => calls.forEach(flushCall));
  return awaiting.during(settled.then(noop), [selection.state], (call) => calls.includes(call));
};
