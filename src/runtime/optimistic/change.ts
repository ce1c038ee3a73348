import type { HasMember, MemberValue, PrivateName } from '../api/types';
import { wrappedFunctions } from '../engine/stack';
import { asRead } from '../reads/read';
import { select, selectOne } from '../selection/select';
import { misuse } from '../support/errors';
import { aCount, aFunction, check } from '../support/options';
import { isObject, isRecord, show, type AnyFunction } from '../support/values';
import { kindOfCollection, type Collection } from './entries';
import { isSignal, type Signal } from './properties';
import type { Write } from './write';

/**
 * The parts of a resource and of a list that the overloads of `change` need. The real types are not imported, because the
 * resource belongs to the MobX entry.
 */
interface ResourceOf<T> {
  readonly value: T | undefined;
  reload(): unknown;
}
interface ListOf<T> {
  readonly results: { readonly entities: readonly T[] };
  refresh(): unknown;
}
type ArrayOrSet<T> = T[] | { add(item: T): unknown; delete(item: T): unknown };
interface MapOf<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/**
 * The second argument of `change`, when the first is an `O`: an update function for a list or a resource, and otherwise a patch.
 */
type ChangeOf<O> =
  O extends ListOf<infer Row>
    ? (rows: readonly Row[]) => readonly Row[]
    : O extends ResourceOf<infer T>
      ? (value: T) => T
      : Partial<O>;

/** Makes optimistic changes: each shows at once, and is rolled back if the call fails or is cancelled. */
export interface Change {
  /** Passes a resource's value through a pure function. */
  <T>(resource: ResourceOf<T>, update: (value: T) => NoInfer<T>): void;
  /** Passes a list's rows through a pure function. */
  <T>(list: ListOf<T>, update: (rows: readonly T[]) => readonly NoInfer<T>[]): void;
  /** Sets a writable Angular signal. */
  <T>(signal: Signal<T>, value: NoInfer<T>): void;
  /** Sets properties that the `Partial` overload below would reject: private ones, and those of `this` inside a method. */
  <O extends object, K extends string>(
    object: O,
    // Indexing the type by name finds private properties too, and gives `never` for a misspelt name. `O extends unknown` makes
    // TypeScript resolve the type `this` to its class.
    // The test `[K] extends [never]` rejects a function given as the patch, since a function has no keys.
    patch: { [P in K]?: (O extends unknown ? O & Record<string, never> : never)[P] } & ([K] extends [never] ? never : unknown),
  ): void;
  /** Sets properties of an object, as in `change(post, { liked: true })`. */
  <O extends object>(object: O, patch: NoInfer<Partial<O>>): void;
  // No correct call needs this overload. It is last because the compiler shows only the last signature's error, and a wrong
  // update function for a list should not get an error about a patch.
  <O extends object>(object: O, change: NoInfer<ChangeOf<O>>): void;
  /**
   * Names a resource, list, poll or loading member that fetches the data which this call changes. A load that overlaps the call
   * could bring the old data back, so it is postponed or repeated.
   */
  affects(target: object, member?: PrivateName | MemberValue): void;
  affects<T extends HasMember<K>, K extends keyof T>(target: T, name: K): void;
  /** Puts an item in an array or `Set`, at `index` or else last. An item that is already there stays where it is. */
  add<T>(collection: ArrayOrSet<T>, item: NoInfer<T>, index?: number): void;
  /** Removes an item from an array or `Set`, or a key from a `Map`. A rollback puts it back where it was. */
  remove<K>(map: MapOf<K, unknown>, key: NoInfer<K>): void;
  remove<T>(collection: ArrayOrSet<T>, item: NoInfer<T>): void;
  /** Sets an entry of a `Map`. A rollback restores the old value, or removes the entry. */
  set<K, V>(map: MapOf<K, V>, key: NoInfer<K>, value: NoInfer<V>): void;
}

/**
 * Builds the `change` argument of `apply` and `confirm`, which checks its arguments and passes them to the call's `Write`.
 * `checkTime` throws if `change` is used after its callback has returned.
 */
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
