import type { HasMember, MemberValue, PrivateName } from '../api/types';
import { wrappedFunctions } from '../engine/stack';
import { asRead } from '../reads/read';
import { select, selectOne } from '../selection/select';
import { misuse } from '../support/errors';
import { aCount, aFunction, check } from '../support/options';
import { isObject, isRecord, show, type AnyFunction } from '../support/values';
import { kindOfCollection, type Collection } from './collections';
import { isSignal, type Signal } from './properties';
import type { Write } from './write';

/** The types of the reads are not known here, so these say only what `change` needs of them. */
interface ResourceOf<T> {
  readonly value: T | undefined;
  reload(): unknown;
}
interface ListOf<T> {
  readonly results: { readonly entities: readonly T[] };
  refresh(): unknown;
}
type Holding<T> = T[] | { add(item: T): unknown; delete(item: T): unknown };
interface MapOf<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** Makes changes that last until the call has failed or been cancelled. */
export interface Change {
  /** Passes a resource's value through a pure function. */
  <T>(resource: ResourceOf<T>, update: (value: T) => NoInfer<T>): void;
  /** Passes a list's rows through a pure function. */
  <T>(list: ListOf<T>, update: (rows: readonly T[]) => readonly NoInfer<T>[]): void;
  /** Sets a writable Angular signal. */
  <T>(signal: Signal<T>, value: NoInfer<T>): void;
  /** Sets properties that `Partial` does not reach: private ones, and those of a method's own `this`. */
  <O extends object, K extends string>(
    object: O,
    // An index finds private properties too, and `never` for a wrong name. The first condition has `this` read as its class, and
    // the second refuses a function, which has no keys.
    patch: { [P in K]?: (O extends unknown ? O & Record<string, never> : never)[P] } & ([K] extends [never] ? never : unknown),
  ): void;
  /** Sets properties. */
  <O extends object>(object: O, patch: NoInfer<Partial<O>>): void;
  /** Says that a resource, list or poll, or a member that loads, could bring back what this call changes. */
  affects(target: object, member?: PrivateName | MemberValue): void;
  affects<T extends HasMember<K>, K extends keyof T>(target: T, name: K): void;
  /** Puts an item in an array or `Set`, by default last, unless it is there. */
  add<T>(collection: Holding<T>, item: NoInfer<T>, index?: number): void;
  /** Takes out an item, or a `Map`'s key. */
  remove<K>(map: MapOf<K, unknown>, key: NoInfer<K>): void;
  remove<T>(collection: Holding<T>, item: NoInfer<T>): void;
  set<K, V>(map: MapOf<K, V>, key: NoInfer<K>, value: NoInfer<V>): void;
}

/** The `change` that `apply` and `confirm` get. It checks its arguments, and leaves the work to the call's `Write`. */
export function changeFor(write: Write, where: string, checkTime: () => void): Change {
  function collection(name: string, given: unknown, kinds: string[], advice: string): Collection {
    checkTime();
    const kind = kindOfCollection(given);
    if (!kinds.includes(kind!)) misuse(where, `change.${name} takes ${advice}, not ${kind ? `this ${kind}` : show(given)}`);
    return given as Collection;
  }

  function change(object: unknown, given: unknown): void {
    checkTime();
    if (!isObject(object)) misuse(where, `change needs an object to change, not ${show(object)}`);
    const read = asRead(object);
    if (read) {
      if (!read.model.content)
        misuse(where, 'the value of a poll cannot be changed; use change.affects, or a resource with `every`');
      check(where, 'the update of a resource or list', given, aFunction);
      return write.update(read, given as AnyFunction);
    }
    if (isSignal(object)) return write.setSignal(object, given);
    if (kindOfCollection(object) === 'Map')
      misuse(where, "a patch cannot reach a Map's entries; use change.set(map, key, value)");
    if (!isRecord(given)) misuse(where, `the patch must be an object, not ${show(given)}`);
    const values: Record<PropertyKey, unknown> = { ...given };
    for (const name of Reflect.ownKeys(values)) write.setProperty(object, name, values[name]);
  }

  return Object.assign(change, {
    affects(target: object, ...member: unknown[]) {
      checkTime();
      const read = asRead(select(where, target, []).state.target);
      if (member[0] !== undefined || wrappedFunctions.has(target as AnyFunction))
        write.affectLoader(selectOne(where, target, member).named[0]);
      else
        write.affect(
          read ?? misuse(where, 'change.affects takes a resource, a list or a poll, or a target and the member that loads'),
        );
    },
    add(given: unknown, item: unknown, index?: number) {
      const target = collection('add', given, ['array', 'Set'], 'an array or a Set (for a Map, use change.set)');
      if (index !== undefined) check(where, 'the index', index, aCount(0));
      write.put(target, item, undefined, index);
    },
    remove: (given: unknown, item: unknown) =>
      write.remove(collection('remove', given, ['array', 'Set', 'Map'], 'an array, a Set or a Map'), item),
    set: (given: unknown, key: unknown, value: unknown) => write.put(collection('set', given, ['Map'], 'a Map'), key, value),
  }) as Change;
}
