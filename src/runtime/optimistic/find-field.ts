import { asRead } from '../reads/read';
import { lenientKeyOf, type Key } from '../support/keys';
import { entryOf, hasMethod, isFunction, isObject } from '../support/values';

// While a call that has changed `this.books` is pending, the app may assign a new array, as in `this.books = [...this.books,
// ...more]`. The rollback must then go to the new array. `change` is given only the array, so this file finds the field that
// holds it.

/** An object with more properties than this is taken for a table of data rather than a view-model, and is not searched. */
const MAX_NAMES = 100;

/**
 * The names of an object's fields: its own properties, and its classes' accessors that have a setter, such as those which
 * `@observable accessor` makes. Empty if there are more than `MAX_NAMES`.
 */
function fieldsOf(object: object): string[] {
  const names = Object.keys(object);
  for (let type = Reflect.getPrototypeOf(object); type && Reflect.getPrototypeOf(type); type = Reflect.getPrototypeOf(type)) {
    for (const [name, { set }] of Object.entries(Object.getOwnPropertyDescriptors(type))) if (set) names.push(name);
  }
  return names.length > MAX_NAMES ? [] : names;
}

function valueIn(object: object, name: string): unknown {
  try {
    return Reflect.get(object, name);
  } catch {
    return undefined;
  }
}

/** A function that returns the current value of one field of one object. */
export type Field = () => unknown;

const fields = new WeakMap<object, Map<string, Field>>();

function fieldOf(object: object, name: string): Field {
  const byName = entryOf(fields, object, () => new Map());
  return entryOf(byName, name, () => () => valueIn(object, name));
}

/**
 * Lists the fields of `roots`, and then the fields of the objects in those fields, to `depth` levels. It does not look inside
 * collections, resources, lists or polls.
 */
export function* fieldsIn(roots: unknown[], depth = 2): Generator<{ object: object; name: string; value: unknown }> {
  const inner: unknown[] = [];
  for (const object of roots) {
    if (!isObject(object) || hasMethod(object, 'forEach') || asRead(object)) continue;
    for (const name of fieldsOf(object)) {
      const value = valueIn(object, name);
      yield { object, name, value };
      if (!isFunction(value)) inner.push(value);
    }
  }
  if (depth > 1) yield* fieldsIn(inner, depth - 1);
}

/** Finds the field that holds a collection. The same field always gives the same function, so the result can be a key in a map. */
export function findField(collection: object, roots: unknown[]): Field | undefined {
  for (const { object, name, value } of fieldsIn(roots)) if (value === collection) return fieldOf(object, name);
  return undefined;
}

/** A row's `id` property. Undefined if the row is no object, or its `id` is null or missing. */
export function idOf(item: unknown): unknown {
  return isObject(item) ? ((item as { id?: unknown }).id ?? undefined) : undefined;
}

/**
 * A key that is equal for a row and for a copy of that row, as from another load. It is made from the row's `id`, or from the
 * whole content if the row has no `id`.
 */
export function rowKeyOf(item: unknown): Key {
  return lenientKeyOf([idOf(item) ?? item]);
}
