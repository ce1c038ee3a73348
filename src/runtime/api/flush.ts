import { AwaitingCalls } from '../engine/awaiting-calls';
import { flushCall } from '../engine/flushing';
import { actApart } from '../reactive/act';
import { callsIn, select, selectKey, talliesOf } from '../selection/select';
import { noop } from '../support/values';
import type { Selecting } from './types';

/**
 * Ends the waits of `@debounce`, `@throttle`, `@batch` and `@jitter`. Resolves when the calls have settled, and never rejects.
 * Of a whole target it takes only the members that have one of those or `@mustFinish`, so that no slow load holds it up.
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
