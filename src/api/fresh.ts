import { aFunction, check } from '../support/options';
import { withinScope } from '../engine/scope';

/** Makes the calls that `call` starts skip the cache, and store their results. */
export function fresh<T>(call: () => T): T {
  check('fresh', 'its argument', call, aFunction);
  return withinScope({ isFresh: true }, call);
}
