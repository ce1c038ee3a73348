import { lent } from '../reactive/framework';
import { entryOf, hasMethod, isFunction, rawOf } from '../support/values';
import { History, type Slot } from './history';

/** As much of Angular's `WritableSignal` as a change needs. */
export interface Signal<T> {
  (): T;
  set(value: T): void;
  update(update: (value: T) => T): void;
}

/** The value of a property that does not exist. */
const ABSENT = Symbol();
const histories = new WeakMap<object, Map<PropertyKey, History>>();

/** A class, whose code is strict in any bundle, so that a write to a frozen object throws. */
class Property implements Slot {
  readonly history: History = new History(this);
  private readonly stopListening: (() => void) | undefined;

  constructor(
    private readonly object: Record<PropertyKey, unknown>,
    private readonly name: PropertyKey,
  ) {
    // Where the framework tells of writes, one of the very value that shows is noticed too.
    this.stopListening = lent.intercept?.(object, name, (value) => ((this.history.isOverwritten = true), value));
  }

  read(): unknown {
    return this.name in this.object ? this.object[this.name] : ABSENT;
  }

  write(value: unknown): void {
    if (value === ABSENT) delete this.object[this.name];
    else this.object[this.name] = value;
  }

  close(): void {
    this.stopListening?.();
    histories.get(rawOf(this.object))!.delete(this.name);
  }
}

export function historyOfProperty(object: object, name: PropertyKey): History {
  const byName = entryOf(histories, rawOf(object), () => new Map<PropertyKey, History>());
  return entryOf(byName, name, () => new Property(object as Record<PropertyKey, unknown>, name).history);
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
