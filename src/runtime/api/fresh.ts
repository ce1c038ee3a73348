import { withEachCall } from '../engine/scope';
import { markFresh } from '../reads/freshness';
import { aFunction, check } from '../support/options';

/** Makes the calls that `call` starts skip the cache, and store their results. */
export function fresh<T>(call: () => T): T {
  check('fresh', 'its argument', call, aFunction);
  return withEachCall(markFresh, call);
}
