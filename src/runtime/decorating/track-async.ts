import { aBoolean, aFunction } from '../support/options';
import { defineDecorator } from './define';
import type { AnyArguments, AnyInstance, InstanceOf, KeyOptions, MemberDecorator, Wrappable, Wrapped } from './types';

export interface TrackOptions<T = AnyInstance, A extends unknown[] = AnyArguments> extends KeyOptions<T, A> {
  /** Fires once a call, before the body. `methodName` is a symbol for a symbol-named member. */
  onExecutionStart?(target: T, methodName: string, newRunningExecutionsCount: number): void;
  /** Fires once a call, before the caller resumes. */
  onExecutionEnd?(target: T, methodName: string, newRunningExecutionsCount: number, targetHasAnyExecutionsRunning: boolean): void;
  /** Fires for a failed call. One failure reaches one function once, however many calls share it or pass it up. */
  onError?(error: unknown, target: T, methodName: string): void;
  /** A cancelled call resolves to `undefined`. Default true. */
  swallowCancelationException?: boolean;
  /** A failed call resolves to `undefined`, and shows in `stateOf().error`. Default false. */
  swallowErrors?: boolean;
}

export interface TrackAsync extends MemberDecorator {
  /** Matches nothing; see `PlainPolicy`. */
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

/** Tracks the calls of a method or function, fires the hooks, and decides what a caller sees of cancellation and failure. */
export const trackAsync: TrackAsync = defineTracking('trackAsync', false);

/** `@trackAsync` for a field that holds a command: tracks the method named by `property`. */
export const trackAsyncNested: TrackAsync = defineTracking('trackAsyncNested', true);
