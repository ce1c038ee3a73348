import { asRead } from '../reads/read';
import { lenientKeyOf, type Key } from '../support/keys';
import { entryOf, hasMethod, isFunction, isObject } from '../support/values';

// An app may put a new array in the field that held the one which a call has changed, as in `this.books = [...this.books, ...more]`.

/** An object with more properties than this is data, and is not searched. */
const MAX_NAMES = 100;

/** Its own properties, and the accessors of its classes that can be set, as `@observable accessor` makes. */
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

/** Reads one field of one object. */
export type Field = () => unknown;

const fields = new WeakMap<object, Map<string, Field>>();

function fieldOf(object: object, name: string): Field {
  const byName = entryOf(fields, object, () => new Map());
  return entryOf(byName, name, () => () => valueIn(object, name));
}

/** Finds the field that holds a collection, in these objects or in those that they hold. One field always gives the same function. */
export function findField(collection: object, roots: unknown[], depth = 2): Field | undefined {
  const inner: unknown[] = [];
  for (const object of roots) {
    if (!isObject(object) || hasMethod(object, 'forEach') || asRead(object)) continue;
    for (const name of fieldsOf(object)) {
      const value = valueIn(object, name);
      if (value === collection) return fieldOf(object, name);
      if (!isFunction(value)) inner.push(value);
    }
  }
  return depth > 1 ? findField(collection, inner, depth - 1) : undefined;
}

/** A row's `id`, if it has one. */
export function idOf(item: unknown): unknown {
  return isObject(item) ? ((item as { id?: unknown }).id ?? undefined) : undefined;
}

/** Equal for a row and for its copy from another load: by `id`, or with none, by content. */
export function likenessOf(item: unknown): Key {
  return lenientKeyOf([idOf(item) ?? item]);
}
