import { currentScope, type Scope } from './run';
import { actApart, within } from '../reactive/act';
import { lent } from '../reactive/framework';

/** Runs `fn` with these additions to the scope. Reactions are held back until afterwards, so that their calls are their own. */
export function withinScope<T>(additions: Scope, fn: () => T): T {
  const outer = currentScope();
  const call = (): T => within({ run: outer?.run, isFresh: outer?.isFresh, onCall: outer?.onCall, ...additions }, fn);
  return lent.batch ? lent.batch(call) : call();
}

/**
 * One step for a model's public method: the load that it starts obeys a `withSignal` or `fresh` around that method.
 * It is the model's load, though, and no part of a body that asked for it.
 */
export function actForCaller<T>(fn: () => T): T {
  const outer = currentScope();
  return actApart(() => within({ isFresh: outer?.isFresh, onCall: outer?.onCall }, fn));
}
