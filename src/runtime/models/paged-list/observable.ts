import { actApart } from '../../reactive/act';
import { watch } from '../../reactive/watch';
import { safely } from '../../support/errors';
import type { Observer } from '../../support/first-value';
import { isFunction } from '../../support/values';

declare global {
  interface SymbolConstructor {
    /** Declared exactly as RxJS declares it, so that TypeScript lets RxJS's `from()` accept our observables. */
    readonly observable: symbol;
  }
}

/** The part of an RxJS observable that the toolkit needs, declared here so as not to depend on RxJS. */
export interface Subscribable<T> {
  /** Calls the observer with each value, until `unsubscribe()`. */
  subscribe(observer: Observer<T> | ((value: T) => void)): { unsubscribe(): void };
}

/** An observable that RxJS's `from()` takes. You can also subscribe to it without RxJS. */
export interface InteropObservable<T> extends Subscribable<T> {
  [Symbol.observable]: () => Subscribable<T>;
}

/**
 * Makes an observable that never fails or completes. `listen` is called for each subscriber, and returns the function that
 * unsubscribes.
 */
export function observableOf<T>(listen: (next: (value: T) => void) => () => void): InteropObservable<T> {
  const self = (): Subscribable<T> => observable;
  const observable: Subscribable<T> = {
    subscribe: (observer) => ({
      unsubscribe: listen((value) => safely(() => (isFunction(observer) ? observer(value) : observer.next?.(value)))),
    }),
    '@@observable': self,
    ...(Symbol.observable && { [Symbol.observable]: self }),
  } as Subscribable<T>;
  return observable as InteropObservable<T>;
}

/**
 * Makes an observable that emits the result of `read()` on subscription, and again whenever the state that `read` uses changes.
 */
export function observableState<T>(read: () => T): InteropObservable<T> {
  // Subscribe inside an action, which holds notifications back until it ends. If the subscriber changes the state while handling
  // the first value, it then gets the second value afterwards, and not in the middle of the first.
  return observableOf((next) =>
    actApart(() => {
      const stop = watch(read, next);
      next(read());
      return stop;
    }),
  );
}
