import type { Wrappable } from '../../decorating/types';
import type { Progress } from '../../state/tally';

/** The least that a button needs of a command. Your own classes can implement it. */
export interface Command<A extends unknown[] = [], R = void> {
  /** Needs no `this`, so it can be passed as a handler. */
  execute(this: void, ...args: A): Promise<R>;
  /** True until the last overlapping call has ended. */
  readonly isExecuting: boolean;
  /** False while executing, and while the predicate says no. */
  readonly canExecute: boolean;
}

/**
 * What `command()` returns: all that a generic button needs, and all of it observable.
 * With no type arguments, it is any command that needs no arguments.
 */
export interface BindableCommand<A extends unknown[] = [], R = unknown> extends Command<A, R> {
  /**
   * False while executing (unless `allowConcurrent` is set), while the predicate says no, while `@dropWhileBusy` would drop
   * the call, and after `dispose`.
   */
  readonly canExecute: boolean;
  /**
   * The failure of the newest call that has succeeded or failed. The next call clears it, unless that call is dropped. With a
   * `key`, the success of an overlapping call for another key does not.
   */
  readonly error: unknown;
  /** What the body last gave to `progress()`. */
  readonly progress: Progress | undefined;
  /** Cancels its calls, also those with `@mustFinish`. Needs no `this`. */
  cancel(this: void): void;
  /**
   * The command for these arguments, as for one row of a grid. Its `execute` ignores what it is given, such as a click event.
   * If a decorator has a `key`, its state and `cancel` cover only the calls with these arguments' key. Make it anew at each render.
   *
   * @example
   * <CommandButton command={vm.approve.with(order)} />
   */
  with(...args: A): BindableCommand<[], R>;
}

/**
 * The options of `command`. `F` is the body, and `P` the type of `canExecute`. If that needs arguments, the command has
 * `canExecute` only through `with(...)`.
 */
export interface CommandOptions<F extends Wrappable, P = unknown> {
  /** The body. */
  execute: F;
  /** While this says no, a call is dropped. It gets the call's arguments. Default: always yes. */
  canExecute?: P & ((...args: Parameters<F>) => boolean);
  /** Keeps `canExecute` true while the command executes, as a search under `@latestOnly` needs. Default false. */
  allowConcurrent?: boolean;
}
