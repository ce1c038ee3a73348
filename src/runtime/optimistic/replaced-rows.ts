import { lenientKeyOf } from '../support/keys';
import { isObject } from '../support/values';
import { kindOfCollection, type Collection, type Entry } from './entries';
import { fieldsIn, rowKeyOf } from './find-field';
import { Property } from './properties';

// While a write is pending, the app may replace the rows that the write has changed: with copies, with a new load, or with the
// rows of another shelf. This file finds the cases in which a rollback may then be wrong, so that the write can warn.

/**
 * Says whether a collection is still the same list after the app's edits, so that a removed row belongs back in it.
 * - `'same'`: it has the same rows or copies of them; or it has only gained rows or only lost some, and kept an original.
 * - `'other'`: it had rows and has rows, and none is an original, as after loading another shelf.
 * - `'unsure'`: anything else. For example, [b, c] may have become [b, x] by two edits, or by a switch to another shelf.
 */
export function compareRows(before: Entry[], after: Entry[]): 'same' | 'other' | 'unsure' {
  const [old, now] = [new Map(before as [unknown, unknown][]), new Map(after as [unknown, unknown][])];
  const hasOriginal = after.some(([item, value]) => old.has(item) && (!isObject(value) || old.get(item) === value));
  const left = new Set(before.flatMap(([item]) => (now.has(item) ? [] : [rowKeyOf(item)])));
  const arrived = new Set(after.flatMap(([item]) => (old.has(item) ? [] : [rowKeyOf(item)])));
  const hasLost = [...left].some((key) => !arrived.has(key));
  const hasGained = [...arrived].some((key) => !left.has(key));
  if (hasOriginal) return hasLost && hasGained ? 'unsure' : 'same';
  if (!hasLost && !hasGained) return 'same';
  return before.length && after.length ? 'other' : 'unsure';
}

/** One property that a call has set with `change(row, patch)`. */
export type PatchedProperty = [row: object, name: PropertyKey];

/**
 * Detects a rollback that misses the screen. After `books = books.map((book) => ({ ...book }))`, rolling back a patch restores
 * the original row, which `owners` no longer hold, while its copy in their collection keeps the refused value. Call this before
 * the rollback, and the returned function after it. That function gives the name of a property whose refused value a copy may
 * have kept, if any.
 */
export function watchForCopies(patched: PatchedProperty[], owners: unknown[]): () => PropertyKey | undefined {
  const valueKey = (row: object, name: PropertyKey): unknown => lenientKeyOf([Reflect.get(row, name)]);
  const rows = patched.filter(([row]) => !owners.includes(row));
  const values = rows.length ? [...fieldsIn(owners)].map(({ value }) => value) : [];
  const lists = (values.filter(kindOfCollection) as Collection[]).map((collection) => Array.from<unknown>(collection.values()));
  const detached = rows.filter(([row]) => !values.includes(row) && !lists.some((items) => items.includes(row)));
  const copies = new Map<unknown, object[]>(detached.map(([row]) => [rowKeyOf(row), []]));
  if (copies.size) for (const item of lists.flat()) if (isObject(item)) copies.get(rowKeyOf(item))?.push(item);
  const copied = detached.flatMap(([row, name]) =>
    copies.get(rowKeyOf(row))!.map((copy) => ({ row, copy, name, refused: valueKey(row, name) })),
  );
  // If a newer call has patched the copy, the refused value may lie beneath that patch, and return when the patch is rolled back.
  return () =>
    copied.find(
      ({ row, copy, name, refused }) =>
        !Object.is(valueKey(row, name), refused) && (Object.is(valueKey(copy, name), refused) || Property.isChanging(copy, name)),
    )?.name;
}
