import { currentScope, type Scope } from '../engine/run';
import { within } from '../reactive/act';
import { lent } from '../reactive/framework';

/** Runs `fn` with these additions to the scope. Reactions are held back until afterwards, so that their calls are their own. */
export function withinScope<T>(additions: Scope, fn: () => T): T {
  const outer = currentScope();
  const call = (): T => within({ run: outer?.run, isFresh: outer?.isFresh, onCall: outer?.onCall, ...additions }, fn);
  return lent.batch ? lent.batch(call) : call();
}
