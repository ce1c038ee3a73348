import { CancelledError } from './errors';
import { hasMethod, noop } from './values';

export interface Observer<T> {
  next?(value: T): void;
  error?(error: unknown): void;
  complete?(): void;
}

/** As much of an RxJS observable as the toolkit reads from. */
export interface ValueSource<T> {
  subscribe(observer: Observer<T>): { unsubscribe(): void };
}

export function isValueSource(value: unknown): value is ValueSource<unknown> {
  return hasMethod(value, 'subscribe') && !hasMethod(value, 'then');
}

/** Subscribes until the first value, or until `cancel`, which rejects. `whenEmpty` is the message if it completes with none. */
export function firstValueOf<T>(source: ValueSource<T>, whenEmpty: string): Promise<T> & { cancel(): void } {
  let subscription: { unsubscribe(): void } | undefined;
  let isOver = false;
  let cancel = noop;
  const first = new Promise<T>((resolve, reject) => {
    const end =
      <V>(settle: (outcome: V) => void) =>
      (outcome: V): void => {
        if (!isOver) subscription?.unsubscribe();
        isOver = true;
        settle(outcome);
      };
    cancel = () => end(reject)(new CancelledError());
    subscription = source.subscribe({
      next: end(resolve),
      error: end(reject),
      complete: () => isOver || end(reject)(new TypeError(whenEmpty)),
    });
    if (isOver) subscription.unsubscribe();
  });
  return Object.assign(first, { cancel });
}
