import { actApart } from '../../reactive/act';
import { watch } from '../../reactive/watch';
import { safely } from '../../support/errors';
import type { Observer } from '../../support/first-value';
import { isFunction } from '../../support/values';

declare global {
  interface SymbolConstructor {
    /** Declared as RxJS declares it, so that its `from()` takes our observables. */
    readonly observable: symbol;
  }
}

/** As much of an RxJS observable as the toolkit needs. */
export interface Subscribable<T> {
  subscribe(observer: Observer<T> | ((value: T) => void)): { unsubscribe(): void };
}

export interface InteropObservable<T> extends Subscribable<T> {
  [Symbol.observable]: () => Subscribable<T>;
}

/** An observable that never fails or completes. `listen` returns the function that stops it. */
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

/** Gives `read()` now, and again after each change. */
export function observableState<T>(read: () => T): InteropObservable<T> {
  // In an action of its own, so that a change which the subscriber makes at once reaches it after the first value.
  return observableOf((next) =>
    actApart(() => {
      const stop = watch(read, next);
      next(read());
      return stop;
    }),
  );
}
