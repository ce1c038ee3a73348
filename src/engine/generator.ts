import { hasMethod } from '../support/values';
import { act, context } from '../reactive/act';
import { publish } from '../reactive/cells';
import { cancelPromise } from './promises';

/** Takes the outcome of something that a run waited for. */
export interface Finisher {
  finish(ok: boolean, outcome: unknown): void;
}

/** What a generator needs of its run. */
interface Driver {
  readonly isAborted: boolean;
  readonly reason: unknown;
  onAbort(handler: () => void): void;
  dependOn(value: unknown): void;
  follow(result: unknown, finisher: Finisher): void;
}

type Body = Generator<unknown, unknown, unknown> | AsyncGenerator<unknown, unknown, unknown>;
type Resumption = 'next' | 'throw' | 'return';

export function isGenerator(value: unknown): value is Body {
  return !(value instanceof Promise) && hasMethod(value, 'next') && hasMethod(value, 'throw');
}

/** Runs a generator body, each step in an action. An abort ends it at its `yield`, and its `finally` blocks may yield on. */
export function drive(generator: Body, run: Driver, finisher: Finisher): void {
  /** What the generator is suspended on. A wait that is no longer this one is ignored. */
  let wait: { value: unknown } | undefined;
  let isClosing = false;

  function resume(how: Resumption, input?: unknown): void {
    wait = undefined;
    let step;
    publish();
    context.scope = run;
    try {
      step = generator[how](input);
    } catch (error) {
      context.scope = undefined;
      return finisher.finish(false, error);
    }
    context.scope = undefined;
    if ('then' in step)
      step.then(
        (result) => act(handle, result),
        (error) => act(() => finisher.finish(false, error)),
      );
    else handle(step);
  }

  function handle({ done, value }: IteratorResult<unknown>): void {
    // Finishing in the step that made the last writes lets observers see them together with the idle flag.
    if (done) return hasMethod(value, 'then') ? run.follow(value, finisher) : finisher.finish(true, value);
    const own = (wait = { value });
    run.dependOn(value);
    const resumeWith =
      (how: Resumption) =>
      (input: unknown): void => {
        if (wait === own) act(resume, how, input);
      };
    Promise.resolve(value).then(resumeWith('next'), resumeWith('throw'));
    if (run.isAborted) close();
  }

  /** A generator cannot be closed in the middle of a step; `handle` then does it at the next `yield`. */
  function close(): void {
    if (!wait || isClosing) return;
    isClosing = true;
    cancelPromise(wait.value, run.reason);
    resume('return');
  }

  run.onAbort(close);
  resume(run.isAborted ? 'return' : 'next');
}
