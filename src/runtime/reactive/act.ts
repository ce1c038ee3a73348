import { safely } from '../support/errors';
import { publish, readers, type Reader } from './cells';
import { framework, type Act, type Framework } from './framework';

/** What the code on the stack is part of, such as a body or a watcher. It does not reach into an `actApart`. */
export const context: { scope: object | undefined } = { scope: undefined };

/** Callbacks for when the outermost `actApart` has finished, and the state is whole again. */
export const afterAct: (() => void)[] = [];
let depth = 0;

function transact<A, B, R>(change: (a: A, b: B) => R, a?: A, b?: B): R {
  const { scope } = context;
  context.scope = undefined;
  depth++;
  try {
    return change(a as A, b as B);
  } finally {
    publish();
    if (depth === 1 && afterAct.length) {
      for (const callback of afterAct) safely(callback);
      afterAct.length = 0;
    }
    depth--;
    context.scope = scope;
  }
}

/**
 * Runs `change(a, b)` as one action, of which observers see only the result. All state changes inside one.
 * It is apart from its caller's scope: a call that a hook or policy makes there belongs to no body, `withSignal` or `fresh`.
 */
export let actApart: Act = transact;

export function within<T>(scope: object, fn: () => T): T {
  const outer = context.scope;
  context.scope = scope;
  try {
    return fn();
  } finally {
    context.scope = outer;
  }
}

export function useFramework(reader: Reader, { action, ...rest }: Framework): void {
  readers.push(reader);
  actApart = action(actApart);
  Object.assign(framework, rest);
}
