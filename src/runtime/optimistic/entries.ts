import { hasMethod } from '../support/values';

/** A collection that `change` can edit. MobX's observable arrays, Sets and Maps count too. */
export type Collection = unknown[] | Set<unknown> | Map<unknown, unknown>;

/** An item of an array or `Set`, or a `Map`'s key and value. */
export type Entry = [item: unknown, value?: unknown];

export function kindOfCollection(value: unknown): 'array' | 'Set' | 'Map' | undefined {
  if (Array.isArray(value)) return 'array';
  if (!hasMethod(value, 'has') || !hasMethod(value, 'delete') || !hasMethod(value, 'entries')) return undefined;
  return hasMethod(value, 'add') ? 'Set' : hasMethod(value, 'set') ? 'Map' : undefined;
}

export function entriesOf(collection: Collection): Entry[] {
  if (kindOfCollection(collection) === 'Map') return [...(collection as Map<unknown, unknown>)];
  return (Array.isArray(collection) ? collection.slice() : [...collection]).map((item) => [item]);
}

/** The entry that a Set has for an item, or a Map for a key. Undefined if it has none, and always for an array. */
export function entryIn(collection: Collection, item: unknown): Entry | undefined {
  if (Array.isArray(collection) || !collection.has(item)) return undefined;
  return 'get' in collection ? [item, collection.get(item)] : [item];
}
