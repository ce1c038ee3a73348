import { framework } from '../reactive/framework';
import { entryOf, hasMethod, isFunction, rawOf } from '../support/values';
import { written } from './body-writes';
import { History, type Changeable } from './history';

/** As much of Angular's `WritableSignal` as a change needs. */
export interface Signal<T> {
  (): T;
  set(value: T): void;
  update(update: (value: T) => T): void;
}

/** The value of a property that does not exist. */
const ABSENT = Symbol();
/** The properties of one object that calls are changing, and what stops the framework from telling of writes to them. */
const changing = new WeakMap<object, { byName: Map<unknown, Property>; stopListening: (() => void) | undefined }>();

/** A class, whose code is strict in any bundle, so that a write to a frozen object throws. */
export class Property implements Changeable {
  readonly history: History = new History(this);
  /** Whether the framework has told of a write to it, as it does of the first change if it ever will. */
  tellsOfWrites = false;

  private constructor(
    private readonly object: Record<PropertyKey, unknown>,
    private readonly name: PropertyKey,
  ) {}

  static of(object: object, name: PropertyKey): Property {
    const { byName } = entryOf(changing, rawOf(object), () => {
      const byName = new Map<unknown, Property>();
      return { byName, stopListening: framework.beforeChange?.(object, (name) => byName.get(name)?.noteWrite()) };
    });
    return entryOf(byName, name, () => new Property(object as Record<PropertyKey, unknown>, name));
  }

  read(): unknown {
    return this.name in this.object ? this.object[this.name] : ABSENT;
  }

  write(value: unknown): void {
    if (value === ABSENT) delete this.object[this.name];
    else this.object[this.name] = value;
    written.delete(this.history);
  }

  close(): void {
    const { byName, stopListening } = changing.get(rawOf(this.object))!;
    written.delete(this.history);
    byName.delete(this.name);
    if (byName.size) return;
    stopListening?.();
    changing.delete(rawOf(this.object));
  }

  /** So a write of the very value that shows is noticed too. */
  private noteWrite(): void {
    this.tellsOfWrites = this.history.isOverwritten = true;
    written.add(this.history);
  }
}

/** Whether MobX is in use, and this is a plain data property, whose changes neither it nor Vue can see. */
export function isUnobservable(object: object, name: PropertyKey): boolean {
  return (
    !!framework.isObservable && rawOf(object) === object && 'value' in (Reflect.getOwnPropertyDescriptor(object, name) ?? {})
  );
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
