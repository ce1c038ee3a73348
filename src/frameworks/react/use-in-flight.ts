import { useMemo, useState } from 'react';
import { keyOf, type Key } from '../../runtime/support/keys';
import { entryOf } from '../../runtime/support/values';
import { actApart } from '../../runtime/reactive/act';
import { Watchable } from '../../runtime/reactive/cells';
import { useWatch } from './use-watch';

/**
 * What `useInFlight` returns. Keys are compared by content. The functions need no `this`, and all but `isAlreadyInFlight` keep
 * their identity.
 */
export interface InFlight<K = unknown> {
  /** Whether the key is in flight. It is true in the same tick as the add, before any render. */
  isAlreadyInFlight(this: void, key: K): boolean;
  /** Puts the key in flight, and returns all keys in flight. */
  addApiCall(this: void, key: K): K[];
  /** Takes the key out, and returns the keys that are still in flight. */
  removeApiCall(this: void, key: K): K[];
  /** Takes all keys out, and returns an empty array. */
  clearApiCalls(this: void): K[];
  /** Calls `fn` with the key in flight until it settles. A duplicate is skipped, and resolves to `undefined`. */
  run<T>(this: void, key: K, fn: () => T): Promise<Awaited<T> | undefined>;
}

function createInFlight<K>(): [InFlight<K>, () => unknown] {
  const changes = new Watchable();
  const entries = new Map<Key, { key: K }>();
  const idOf = (key: K): Key => keyOf(key, 'useInFlight');
  let version = 0;

  function change(edit: () => unknown): K[] {
    const before = entries.size;
    edit();
    if (entries.size !== before) {
      actApart(() => {
        version++;
        changes.touch();
      });
    }
    return Array.from(entries.values(), ({ key }) => key);
  }

  const inFlight: InFlight<K> = {
    isAlreadyInFlight: (key) => entries.has(idOf(key)),
    addApiCall: (key) => change(() => entryOf(entries, idOf(key), () => ({ key }))),
    removeApiCall: (key) => change(() => entries.delete(idOf(key))),
    clearApiCalls: () => change(() => entries.clear()),
    async run<T>(key: K, fn: () => T): Promise<Awaited<T> | undefined> {
      const id = idOf(key);
      if (entries.has(id)) return undefined;
      const entry = { key };
      change(() => entries.set(id, entry));
      try {
        return await fn();
      } finally {
        // After a clear, the key may belong to a newer run.
        if (entries.get(id) === entry) change(() => entries.delete(id));
      }
    },
  };
  const readVersion = (): number => version;
  return [inFlight, () => changes.read(readVersion)];
}

/**
 * Guards a component against double submits, with no view-model. The component renders again when the keys in flight change.
 *
 * Watch out: the returned object is new whenever the keys change. Make an effect depend on `run`, not on the object.
 *
 * @example
 * function SaveButton() {
 *   const { run, isAlreadyInFlight } = useInFlight();
 *   return <button disabled={isAlreadyInFlight('save')} onClick={() => run('save', api.save)}>Save</button>;
 * }
 */
export function useInFlight<K = unknown>(): InFlight<K> {
  const [[inFlight, readVersion]] = useState(createInFlight<K>);
  const version = useWatch(readVersion);
  // New at each change, or the React Compiler would keep an old answer.
  return useMemo(() => ({ ...inFlight, isAlreadyInFlight: (key) => inFlight.isAlreadyInFlight(key) }), [version]);
}
