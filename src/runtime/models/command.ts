import { noteBirth, warnIfHidden } from '../decorating/hidden-fields';
import type { Wrappable } from '../decorating/types';
import { track, WrapperMember } from '../decorating/wrappers';
import type { Cause } from '../support/causes';
import { atOnce } from '../support/errors';
import { aFunction, checkOptions } from '../support/options';
import { isFunction, refuseProxies, type AnyFunction } from '../support/values';
import { isBusy } from '../api/is-busy';
import { wrappedFunctions } from '../engine/stack';
import { declare } from '../state/member';
import { disguise } from '../decorating/disguise';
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

/** The `execute` of every command. */
class ExecuteMember extends WrapperMember {
  override refusal(target: object): Cause | undefined {
    TrackedCommand.checkField(target as TrackedCommand);
    return TrackedCommand.isAllowed(target as TrackedCommand) ? undefined : { text: 'canExecute said no', reason: 'dropped' };
  }

  override innerOf(target: object): AnyFunction {
    return TrackedCommand.definitionOf(target as TrackedCommand).execute;
  }
}

const member = new ExecuteMember('execute', {});

/** A class, because MobX would replace a plain object with a copy. */
class TrackedCommand {
  execute: (...args: unknown[]) => Promise<unknown>;
  readonly #definition: CommandDefinition<Wrappable>;
  #birth = noteBirth();

  constructor(definition: CommandDefinition<Wrappable>) {
    const { execute } = (this.#definition = definition);
    this.execute = track(wrappedFunctions.has(execute) ? execute : execute.bind(definition), member, this);
    disguise(this.execute, { name: 'execute', length: execute.length });
  }

  get isExecuting(): boolean {
    return isBusy(this);
  }

  get canExecute(): boolean {
    return !this.isExecuting && !!TrackedCommand.isAllowed(this);
  }

  /** A decorated field replaces `execute`. If none has by the first call, one may have been meant to. */
  static checkField(command: TrackedCommand): void {
    if (command.#birth && wrappedFunctions.has(command.execute)) warnIfHidden(command.#birth, command.#definition.execute);
    command.#birth = undefined;
  }

  static definitionOf(command: TrackedCommand): CommandDefinition<Wrappable> {
    return command.#definition;
  }

  static isAllowed(command: TrackedCommand): unknown {
    const definition = command.#definition;
    return !definition.canExecute || atOnce('command', 'canExecute', definition.canExecute());
  }
}

declare(TrackedCommand.prototype, member);
refuseProxies(TrackedCommand);

/** Makes a command object for a button to bind to. It is a target like any other: `cancel(command)` works. */
export function command<F extends Wrappable>(
  definition: F | CommandDefinition<F>,
): Command<Parameters<F>, Outcome<ReturnType<F>>> {
  const whole = isFunction(definition) ? { execute: definition } : definition;
  checkOptions('command', whole, { execute: aFunction, canExecute: aFunction }, ['execute']);
  return new TrackedCommand(whole as CommandDefinition<F>) as Command<Parameters<F>, Outcome<ReturnType<F>>>;
}
