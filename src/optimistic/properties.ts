import { lent } from '../reactive/framework';
import { entryOf, hasMethod, isFunction, rawOf } from '../support/values';
import { History } from './history';

/** As much of Angular's `WritableSignal` as a change needs. */
export interface Signal<T> {
  (): T;
  set(value: T): void;
  update(update: (value: T) => T): void;
}

/** The value of a property that does not exist. */
const ABSENT = Symbol();
const histories = new WeakMap<object, Map<PropertyKey, History>>();

export function historyOfProperty(target: object, name: PropertyKey): History {
  const object = target as Record<PropertyKey, unknown>;
  const byName = entryOf(histories, rawOf(object), () => new Map<PropertyKey, History>());
  return entryOf(byName, name, () => {
    // Where the framework tells of writes, one of the very value that shows is noticed too.
    const stopListening = lent.intercept?.(object, name, (value) => ((history.isOverwritten = true), value));
    const history: History = new History({
      read: () => (name in object ? object[name] : ABSENT),
      write: (value) => (value === ABSENT ? delete object[name] : (object[name] = value)),
      close: () => (stopListening?.(), byName.delete(name)),
    });
    return history;
  });
}

/** Whether MobX is in use, and this is a plain data property, whose changes neither it nor Vue can see. */
export function isUnobservable(object: object, name: PropertyKey): boolean {
  return !!lent.isObservable && rawOf(object) === object && 'value' in (Reflect.getOwnPropertyDescriptor(object, name) ?? {});
}

export function isSignal(value: unknown): value is Signal<unknown> {
  return isFunction(value) && hasMethod(value, 'set') && hasMethod(value, 'update');
}

const signalHistories = new WeakMap<object, History>();

export function historyOfSignal(signal: Signal<unknown>): History {
  return entryOf(
    signalHistories,
    signal,
    () => new History({ read: () => signal(), write: (value) => signal.set(value), close: () => signalHistories.delete(signal) }),
  );
}
