import { actApart, context } from '../reactive/act';
import { publish } from '../reactive/cells';
import { trampoline } from '../support/trampoline';
import { hasMethod, type AnyFunction } from '../support/values';
import { cancelPromise } from './promises';
import type { Run } from './run';

/** Takes the outcome of something that a run waited for. */
export interface Finisher {
  finish(ok: boolean, outcome: unknown): void;
}

type Body = Generator<unknown, unknown, unknown> | AsyncGenerator<unknown, unknown, unknown>;
type Resumption = 'next' | 'throw' | 'return';

export function isGenerator(value: unknown): value is Body {
  return !(value instanceof Promise) && hasMethod(value, 'next') && hasMethod(value, 'throw');
}

/** Whether it is a generator function, or a MobX flow. MobX 5 does not mark one, but names its steps by "runid". */
export function isFlow(fn: AnyFunction): boolean {
  return /Generator/.test(fn.constructor.name) || 'isMobXFlow' in fn || / - runid/.test(String(fn));
}

/** Takes the place of a generator that has returned a promise, so that `return p` stops as `return yield p` does. */
function* awaiting(value: unknown): Generator<unknown, unknown, unknown> {
  return yield value;
}

/**
 * Runs a generator body, each step in an action. An abort ends it at its `yield`, and its `finally` blocks may yield on.
 * A generator that it yields, such as that of `super.load()`, is run in its place.
 */
export function drive(body: Body, run: Run, finisher: Finisher): void {
  const stack = [body];
  /** What the top generator is suspended on. A wait that is no longer this one is ignored. */
  let wait: { value: unknown } | undefined;
  /** After an abort: how many generators, from the bottom of the stack, have yet to be closed. */
  let unclosed: number | undefined;

  const mustClose = (): boolean => run.isAborted && unclosed === undefined;

  function resume(how: Resumption, input?: unknown): void {
    wait = undefined;
    let step;
    publish();
    const endStep = run.beginStep();
    context.scope = run;
    try {
      step = stack[stack.length - 1][how](input);
    } catch (error) {
      context.scope = undefined;
      endStep?.();
      return leave(false, error);
    }
    context.scope = undefined;
    endStep?.();
    if (!('then' in step)) return handle(step);
    step.then(
      (result) => actApart(handle, result, undefined, run.label),
      (error) => actApart(leave, false, error, run.label),
    );
  }

  function handle({ done, value }: IteratorResult<unknown>): void {
    if (!done && isGenerator(value) && !mustClose()) {
      stack.push(value);
      trampoline(() => resume('next'));
    } else if (!done) suspend(value);
    else if ((hasMethod(value, 'then') || isGenerator(value)) && !(stack[stack.length - 1] instanceof awaiting)) {
      stack[stack.length - 1] = awaiting(value);
      handle(stack[stack.length - 1].next() as IteratorResult<unknown>);
    }
    // Finishing in the step that made the last writes lets observers see them together with the idle flag.
    else leave(true, value);
  }

  function suspend(value: unknown): void {
    const own = (wait = { value });
    const resumeWith =
      (how: Resumption) =>
      (input: unknown): void => {
        if (wait === own) actApart(resume, how, input, run.label);
        else if (how === 'throw') run.drop(input);
      };
    run.waitFor(value, resumeWith('next'), resumeWith('throw'));
    close();
  }

  /** The top generator has ended. */
  function leave(ok: boolean, outcome: unknown): void {
    stack.pop();
    if (!stack.length) return finisher.finish(ok, outcome);
    const isClosing = run.isAborted && (unclosed ?? Infinity) >= stack.length;
    if (isClosing) unclosed = stack.length - 1;
    trampoline(() => resume(isClosing ? 'return' : ok ? 'next' : 'throw', isClosing ? undefined : outcome));
  }

  /** A generator cannot be closed in the middle of a step; `suspend` then does it at the next `yield`. */
  function close(): void {
    if (!wait || !mustClose()) return;
    unclosed = stack.length - 1;
    cancelPromise(wait.value, run.reason);
    resume('return');
  }

  run.onAbort(close);
  resume(run.isAborted ? 'return' : 'next');
}
