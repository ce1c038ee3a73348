import { withEachCall } from '../engine/scope';
import { markFresh } from '../reads/freshness';
import { aFunction, check } from '../support/options';

/**
 * Makes the call that the function starts skip its `@cache` and equal calls in flight. The new result is stored.
 *
 * Watch out: the calls which that call's body makes still use their caches. `invalidate` those.
 *
 * @example
 * const book = await fresh(() => vm.load(7));
 */
export function fresh<T>(call: () => T): T {
  check('fresh', 'its argument', call, aFunction);
  return withEachCall(markFresh, call);
}
