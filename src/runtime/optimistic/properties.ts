import { framework } from '../reactive/framework';
import { entryOf, hasMethod, isFunction, rawOf } from '../support/values';
import { reportedAssignments } from './body-assignments';
import { History, type Changeable } from './history';

/** The part of Angular's `WritableSignal` that `change(signal, value)` needs, declared here so as not to import Angular. */
export interface Signal<T> {
  (): T;
  set(value: T): void;
  update(update: (value: T) => T): void;
}

/** Stands for the value of a property that does not exist, so that rolling back an added property deletes it. */
const ABSENT = Symbol();
/** For each object: its properties that have optimistic changes, and the function that removes our MobX listener from it. */
const changing = new WeakMap<object, { byName: Map<unknown, Property>; stopListening: (() => void) | undefined }>();

/**
 * One property of one object, while calls change it. This is a class because class code is in strict mode in any bundle, so
 * assigning to a frozen object throws instead of doing nothing.
 */
export class Property implements Changeable {
  readonly history: History = new History(this);
  /**
   * Whether MobX reports assignments to this property, which is known once our own first change has been assigned. If it does
   * not, the property has to be checked before and after each step of the body.
   */
  reportsAssignments = false;

  private constructor(
    private readonly object: Record<PropertyKey, unknown>,
    private readonly name: PropertyKey,
  ) {}

  static of(object: object, name: PropertyKey): Property {
    const { byName } = entryOf(changing, rawOf(object), () => {
      const byName = new Map<unknown, Property>();
      return { byName, stopListening: framework.beforeChange?.(object, (name) => byName.get(name)?.noteAssignment()) };
    });
    return entryOf(byName, name, () => new Property(object as Record<PropertyKey, unknown>, name));
  }

  /** Whether an unsettled call has changed this property. */
  static isChanging(object: object, name: PropertyKey): boolean {
    return !!changing.get(rawOf(object))?.byName.has(name);
  }

  get(): unknown {
    return this.name in this.object ? this.object[this.name] : ABSENT;
  }

  set(value: unknown): void {
    if (value === ABSENT) delete this.object[this.name];
    else this.object[this.name] = value;
    // MobX has just reported this assignment, which is ours and not the app's.
    reportedAssignments.delete(this.history);
  }

  close(): void {
    const { byName, stopListening } = changing.get(rawOf(this.object))!;
    reportedAssignments.delete(this.history);
    byName.delete(this.name);
    if (byName.size) return;
    stopListening?.();
    changing.delete(rawOf(this.object));
  }

  /** MobX calls this before each assignment, so even an assignment of the value that already shows is noticed. */
  private noteAssignment(): void {
    this.reportsAssignments = this.history.isOverwritten = true;
    reportedAssignments.add(this.history);
  }
}

/**
 * Whether a change of this property would not reach the screen: the app uses MobX, but the property is plain data, which neither
 * MobX nor a Vue proxy observes.
 */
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
    () => new History({ get: () => signal(), set: (value) => signal.set(value), close: () => signalHistories.delete(signal) }),
  );
}
