import { aBoolean, aFunction } from '../support/options';
import { defineDecorator } from './define';
import type { AnyArguments, AnyInstance, InstanceOf, KeyOptions, MemberDecorator, Wrappable, Wrapped } from './types';

/** The options of `@trackAsync` and `@trackAsyncNested`. `T` is the instance, and `A` the member's arguments. */
export interface TrackOptions<T = AnyInstance, A extends unknown[] = AnyArguments> extends KeyOptions<T, A> {
  /**
   * Fires once a call, before the body. The count is of the member's unsettled calls. `methodName` is a symbol for a symbol-named
   * member. Default: none.
   */
  onExecutionStart?(target: T, methodName: string, newRunningExecutionsCount: number): void;
  /**
   * Fires once a call, however it ends, before the caller resumes. The last argument covers the target's own members with
   * `@trackAsync` or `@trackAsyncNested`, so a flag that is set from it needs this hook on all of them. Default: none.
   */
  onExecutionEnd?(target: T, methodName: string, newRunningExecutionsCount: number, targetHasAnyExecutionsRunning: boolean): void;
  /**
   * Fires once for a failure, however many calls share it or pass it up, and never for a cancellation. Default: the nearest
   * handler of `handleErrors`.
   */
  onError?(error: unknown, target: T, methodName: string): void;
  /** A cancelled call resolves to `undefined`. Default true. */
  swallowCancelationException?: boolean;
  /** A failed call resolves to `undefined`, and shows in `stateOf().error`. Default false. */
  swallowErrors?: boolean;
}

export interface TrackAsync extends MemberDecorator {
  // Matches nothing; see `PlainPolicy`.
  (mistake: never): MemberDecorator;
  <F extends Wrappable>(fn: F, options?: TrackOptions<InstanceOf<F>, Parameters<F>>): Wrapped<F>;
  <T = AnyInstance, A extends unknown[] = AnyArguments>(options?: TrackOptions<T, A>): NoInfer<MemberDecorator<T, A>>;
}

function defineTracking(name: string, needsCommand: boolean): TrackAsync {
  return defineDecorator<TrackOptions<object>>({
    name,
    needsCommand,
    rules: {
      onExecutionStart: aFunction,
      onExecutionEnd: aFunction,
      onError: aFunction,
      swallowCancelationException: aBoolean,
      swallowErrors: aBoolean,
      key: aFunction,
    },
    toLayer: (options) => ({ key: options.key, hooks: options }),
  }) as TrackAsync;
}

/**
 * Tells your hooks when a call of a method starts, ends or fails. `isBusy` and `stateOf` work under every decorator, so you need
 * this one only for hooks, or for a method with no policy.
 *
 * Watch out: a cancelled call resolves to `undefined`, whatever its type says. If the caller goes on after the call, ask
 * `outcomeOf`.
 *
 * >```ts
 * >saves = 0;
 * >
 * >@trackAsync({ onExecutionStart: (vm) => vm.saves++, onExecutionEnd: (vm) => vm.saves-- })
 * >@mustFinish()
 * >async save(book: Book) { await api.save(book); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const load = trackAsync((id: number) => api.book(id), { onError: (error) => toast(error) });
 */
export const trackAsync: TrackAsync = defineTracking('trackAsync', false);

/**
 * `@trackAsync` for a field that holds a command, the object that a button binds to. It tracks the command's `execute`, or the
 * method that `property` names.
 *
 * Watch out: call `trackFields(this)` first in the constructor. Under some compiler settings, the field is not tracked without
 * that.
 *
 * >```ts
 * >@trackAsyncNested({ onError: (error) => toast(error) })
 * >@mustFinish()
 * >save = command(() => api.save());
 * >
 * >constructor() { trackFields(this); }
 * >```
 *
 * @example
 * // For the commands of a library whose method is `run`.
 * const trackRun = trackAsyncNested({ property: 'run' });
 */
export const trackAsyncNested: TrackAsync = defineTracking('trackAsyncNested', true);
