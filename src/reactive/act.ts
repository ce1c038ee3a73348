import { safely } from '../support/errors';
import { publish, readers, type Reader } from './cells';
import { lent, type Act, type Framework } from './framework';

/** What the code on the stack is part of, such as a body or a watcher. It does not reach into an `act`. */
export const context: { scope: object | undefined } = { scope: undefined };

/** Callbacks for when the outermost `act` has finished, and the state is whole again. */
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

/** Runs `change(a, b)` as one step, of which observers see only the result. All state changes inside one. */
export let act: Act = transact;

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
  act = action(act);
  Object.assign(lent, rest);
}
