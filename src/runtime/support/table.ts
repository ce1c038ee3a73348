import { lenientKeyOf, type Key } from './keys';
import { entryOf } from './values';

export interface Keyed {
  /** The moment that its result is from. */
  asOf: number;
  readonly key: Key;
  /** The keys by which `reset` finds a stored result: those of the call that it came from. */
  readonly callKeys?: readonly Key[];
  /** From `startsOf`. */
  readonly starts: readonly Key[] | undefined;
}

/** The keys of the shorter lists that these arguments start with. */
export function startsOf(args: readonly unknown[]): Key[] | undefined {
  return args.length > 1 ? args.slice(1).map((_, index) => lenientKeyOf(args.slice(0, index + 1))) : undefined;
}

/** Entries that can be found by their key, and by the first of their arguments, in constant time. */
export class Table<T extends Keyed> {
  readonly byKey = new Map<Key, T>();
  byStart: Map<Key, Set<T>> | undefined = undefined;

  /** Replaces any entry with that key. */
  add(entry: T): void {
    const old = this.byKey.get(entry.key);
    if (old) this.remove(old);
    this.byKey.set(entry.key, entry);
    entry.starts?.forEach((start) => entryOf((this.byStart ??= new Map<Key, Set<T>>()), start, () => new Set()).add(entry));
  }

  /** Returns whether it was there. */
  remove(entry: T): boolean {
    if (this.byKey.get(entry.key) !== entry) return false;
    entry.starts?.forEach((start) => {
      const peers = this.byStart!.get(start)!;
      if (peers.delete(entry) && !peers.size) this.byStart!.delete(start);
    });
    return this.byKey.delete(entry.key);
  }
}
