import { actApart, within } from '../reactive/act';
import { framework } from '../reactive/framework';
import type { Call } from './call';
import { currentScope } from './run';

/** Runs `fn`, and gives `onCall` each call that it makes. Reactions are held back until afterwards, so that their calls are their own. */
export function withEachCall<T>(onCall: (call: Call) => void, fn: () => T): T {
  const outer = currentScope();
  const call = (): T => within({ run: outer?.run, onCall: (made: Call) => (onCall(made), outer?.onCall?.(made)) }, fn);
  return framework.batch ? framework.batch(call) : call();
}

/**
 * One action for a model's public method: the load that it starts obeys a `withSignal` or `fresh` around that method.
 * It is the model's load, though, and no part of a body that asked for it.
 */
export function actForCaller<T>(fn: () => T): T {
  const outer = currentScope();
  return actApart(() => within({ onCall: outer?.onCall }, fn));
}
