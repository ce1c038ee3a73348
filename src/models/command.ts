import type { Wrappable } from '../decorating/types';
import { wrap } from '../decorating/wrappers';
import { atOnce } from '../support/errors';
import { aFunction, checkOptions } from '../support/options';
import { isFunction } from '../support/values';
import { isBusy } from '../api/is-busy';
import { wrappedFunctions } from '../api/select';
import type { Outcome } from '../api/types';

export interface Command<A extends unknown[] = [], R = void> {
  /** Needs no `this`, so it can be passed as a handler. */
  execute(this: void, ...args: A): Promise<R>;
  /** True until the last overlapping call has ended. */
  readonly isExecuting: boolean;
  /** False while executing, and while the predicate says no. */
  readonly canExecute: boolean;
}

export interface CommandDefinition<F extends Wrappable> {
  execute: F;
  /** While this says no, a call is dropped. */
  canExecute?: () => boolean;
}

/** A class, because MobX would replace a plain object with a copy. */
class TrackedCommand {
  execute: (...args: unknown[]) => Promise<unknown>;
  readonly #isAllowed: () => unknown;

  constructor(definition: CommandDefinition<Wrappable>) {
    const { execute } = definition;
    this.#isAllowed = () => !definition.canExecute || atOnce('command', 'canExecute', definition.canExecute());
    this.execute = wrap(
      wrappedFunctions.has(execute) ? execute : execute.bind(definition),
      { admit: this.#isAllowed },
      this,
      'execute',
    );
  }

  get isExecuting(): boolean {
    return isBusy(this);
  }

  get canExecute(): boolean {
    return !this.isExecuting && !!this.#isAllowed();
  }
}

/** Makes a command object for a button to bind to. It is a target like any other: `cancel(command)` works. */
export function command<F extends Wrappable>(
  definition: F | CommandDefinition<F>,
): Command<Parameters<F>, Outcome<ReturnType<F>>> {
  const whole = isFunction(definition) ? { execute: definition } : definition;
  checkOptions('command', whole, { execute: aFunction, canExecute: aFunction }, ['execute']);
  return new TrackedCommand(whole as CommandDefinition<F>) as Command<Parameters<F>, Outcome<ReturnType<F>>>;
}
