import { safely } from '../support/errors';
import { publish } from './cells';
import { setReactivity, type Act, type Reactivity } from './framework';
import type { Run } from '../engine/run';

/** What the code on the stack is part of. It does not reach into nested calls, hooks or listeners. */
export const context: { run: Run | undefined; fresh: boolean } = { run: undefined, fresh: false };

/** Callbacks for when the outermost `act` has finished, and the state is whole again. */
export const afterAct: (() => void)[] = [];
let depth = 0;

function transact<A, B, R>(change: (a: A, b: B) => R, a?: A, b?: B): R {
  const { run, fresh } = context;
  context.run = undefined;
  context.fresh = false;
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
    context.run = run;
    context.fresh = fresh;
  }
}

/** Runs `change(a, b)` as one step, of which observers see only the result. All state changes inside one. */
export let act: Act = transact;

export function useReactivity(framework: Reactivity): void {
  setReactivity(framework);
  act = framework.action(transact);
}
