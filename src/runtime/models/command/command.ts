import type { Outcome } from '../../api/types';
import { disguise } from '../../decorating/disguise';
import { noteBirth, warnIfHidden } from '../../decorating/hidden-fields';
import { holds, making } from '../../decorating/holds';
import type { Wrappable } from '../../decorating/types';
import { track, WrapperMember } from '../../decorating/wrappers';
import { wrappedFunctions } from '../../engine/stack';
import { declare, Member } from '../../state/member';
import type { Progress } from '../../state/tally';
import { getters } from '../../state/view';
import type { Cause } from '../../support/causes';
import { atOnce, misuse } from '../../support/errors';
import { aBoolean, aFunction, checkOptions } from '../../support/options';
import { isFunction, refuseProxies, type AnyFunction } from '../../support/values';
import { CommandCalls } from './calls';
import type { BindableCommand, CommandOptions } from './types';

/** The one member that stands for `execute` on all commands. It drops a call if `canExecute` says no. */
class ExecuteMember extends WrapperMember {
  override refusal(target: object, args: unknown[]): Cause | undefined {
    const command = target as TrackedCommand;
    TrackedCommand.checkField(command);
    return isAllowed(TrackedCommand.definitionOf(command), args) ? undefined : { text: 'canExecute said no', reason: 'dropped' };
  }

  override innerOf(target: object): AnyFunction {
    return TrackedCommand.definitionOf(target as TrackedCommand).execute;
  }
}

const member = new ExecuteMember('execute', {});

function isAllowed(definition: CommandOptions<Wrappable>, args: unknown[]): boolean {
  return !definition.canExecute || !!atOnce('command', 'canExecute', definition.canExecute(...args));
}

/**
 * Calls `canExecute` with no arguments, even if it declares parameters, since those may be optional. If it declares some and
 * throws, the error is replaced by one that advises `with(...)`.
 */
function isAllowedWithoutArguments(definition: CommandOptions<Wrappable>): boolean {
  try {
    return isAllowed(definition, []);
  } catch (cause) {
    if (!definition.canExecute?.length) throw cause;
    throw new TypeError('command: canExecute has failed without its arguments; read command.with(...args).canExecute', { cause });
  }
}

/**
 * The state and `cancel` that a command shares with the result of its `with(...args)`. These are class instances because MobX
 * would replace a plain object in an observable field with a copy.
 */
abstract class CommandView implements BindableCommand<unknown[]> {
  abstract execute: (...args: unknown[]) => Promise<unknown>;
  readonly cancel = (): void => this.#calls.cancel();
  readonly #command: TrackedCommand;
  readonly #args: unknown[] | undefined;

  constructor(command?: TrackedCommand, args?: unknown[]) {
    this.#command = command ?? (this as CommandView as TrackedCommand);
    this.#args = args;
  }

  get isExecuting(): boolean {
    return this.#calls.isExecuting;
  }

  get canExecute(): boolean {
    const definition = TrackedCommand.definitionOf(this.#command);
    const calls = this.#calls;
    if (!definition.allowConcurrent && calls.isExecuting) return false;
    // The result of `with(...)` may itself be in a decorated field, as in a row's view-model, and that field's policies can
    // refuse the call too.
    if (this.#args && holds.has(this.execute) && TrackedCommand.callsOf(this.#command, undefined, this).wouldBeRefused)
      return false;
    return (this.#args ? isAllowed(definition, this.#args) : isAllowedWithoutArguments(definition)) && !calls.wouldBeRefused;
  }

  get error(): unknown {
    return this.#calls.read(getters.error);
  }

  set error(value: unknown) {
    this.#replace('error', value);
  }

  get progress(): Progress | undefined {
    return this.#calls.read(getters.progress);
  }

  set progress(value: unknown) {
    this.#replace('progress', value);
  }

  with(...args: unknown[]): BindableCommand {
    return new BoundCommand(this.#command, this.#args ?? args);
  }

  /** An app may keep a value of its own under one of these names, as with `Object.assign(command(save), { progress: 0 })`. */
  #replace(name: string, value: unknown): void {
    Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
  }

  get #calls(): CommandCalls {
    return TrackedCommand.callsOf(this.#command, this.#args);
  }
}

class TrackedCommand extends CommandView {
  execute: (...args: unknown[]) => Promise<unknown>;
  readonly #ownExecute: AnyFunction;
  readonly #definition: CommandOptions<Wrappable>;
  #birth = noteBirth();

  constructor(definition: CommandOptions<Wrappable>) {
    super();
    const { execute } = (this.#definition = definition);
    this.execute = this.#ownExecute = track(wrappedFunctions.has(execute) ? execute : execute.bind(definition), member, this);
    disguise(this.execute, { name: 'execute', length: execute.length });
    making.commands?.add(this);
  }

  /**
   * At the command's first call, warns if it was made for a decorated field whose decorators have not applied, as happens to
   * legacy decorators under `useDefineForClassFields`. A field that works has replaced `execute` by then.
   */
  static checkField(command: TrackedCommand): void {
    if (command.#birth && wrappedFunctions.has(command.execute)) warnIfHidden(command.#birth, command.#definition.execute);
    command.#birth = undefined;
  }

  static definitionOf(command: TrackedCommand): CommandOptions<Wrappable> {
    return command.#definition;
  }

  static callsOf(command: TrackedCommand, args: unknown[] | undefined, through: CommandView = command): CommandCalls {
    return new CommandCalls(through, command.#ownExecute, args);
  }
}

class BoundCommand extends CommandView {
  execute: () => Promise<unknown>;

  constructor(command: TrackedCommand, args: unknown[]) {
    super(command, args);
    this.execute = () => command.execute(...args);
  }
}

/**
 * Makes `isBusy`, `cancel` and the like throw for the result of `with(...)`, which has no calls of its own, so they would
 * silently do nothing. It works because they first call `adopt` on each member of their target.
 */
class NoTarget extends Member {
  override adopt(): never {
    return misuse(
      'command.with()',
      'its result is no target; use its own isExecuting, error and cancel(), or give the command and a key',
    );
  }
}

declare(TrackedCommand.prototype, member);
declare(BoundCommand.prototype, new NoTarget('execute'));
refuseProxies(CommandView);

/**
 * What `command()` returns. `P` is the type of the definition's `canExecute`. If that needs arguments, the command has
 * `canExecute` only through `with(...)`.
 */
type CommandOf<F extends Wrappable, P> = [unknown extends P ? () => boolean : P] extends [(() => unknown) | undefined]
  ? BindableCommand<Parameters<F>, Outcome<ReturnType<F>>>
  : Omit<BindableCommand<Parameters<F>, Outcome<ReturnType<F>>>, 'canExecute'>;

/**
 * Makes a command: one object with all that a button needs, such as `execute`, `canExecute`, `isExecuting` and `error`. Decorate
 * its field to give it policies, and to make it count for the view-model.
 *
 * Watch out: being busy disables the button, but does not stop a second click before the next render. `@dropWhileBusy` does.
 *
 * >```ts
 * >@mustFinish()
 * >@dropWhileBusy()
 * >save = command(() => api.save());
 * >
 * >constructor() { trackFields(this); }
 * >```
 *
 * @example
 * const remove = command({ execute: (book: Book) => api.remove(book.id), canExecute: (book) => book.title !== '' });
 * const forRow = (book: Book) => remove.with(book); // bind a row's button to this
 */
export function command<F extends Wrappable, P = unknown>(definition: F | CommandOptions<F, P>): CommandOf<F, P> {
  const whole = isFunction(definition) ? { execute: definition } : definition;
  checkOptions('command', whole, { execute: aFunction, canExecute: aFunction, allowConcurrent: aBoolean }, ['execute']);
  return new TrackedCommand(whole as CommandOptions<F>) as unknown as CommandOf<F, P>;
}
