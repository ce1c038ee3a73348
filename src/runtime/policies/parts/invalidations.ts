import { Watchable } from '../../reactive/cells';
import type { Key } from '../../support/keys';

/** How many keys are remembered. An invalidation that is forgotten counts as one of every key, which is the safe mistake. */
const MAX_KEYS = 1000;

const countOf = ({ count }: Invalidations): number => count;

/** Which keys of a cache were invalidated when. A resource asks this about an entry that has expired or been evicted, and so left no trace. */
export class Invalidations extends Watchable {
  count = 0;
  /** The `count` at the last invalidation of all keys, and at that of each single key, oldest first. */
  private ofAll = 0;
  private readonly byKey = new Map<Key, number>();

  /** With no `keys`, all are invalidated. */
  add(keys: Key[] | undefined): void {
    const { byKey } = this;
    this.count++;
    if (!keys) this.ofAll = this.count;
    for (const key of keys ?? []) {
      byKey.delete(key);
      byKey.set(key, this.count);
    }
    for (const [key, count] of byKey) {
      if (byKey.size <= MAX_KEYS) break;
      byKey.delete(key);
      this.ofAll = Math.max(this.ofAll, count);
    }
    this.touch();
  }

  /** Observably, a number that rises whenever one of these keys is invalidated. */
  lastOf(keys: Key[]): number {
    this.read(countOf);
    return Math.max(this.ofAll, ...keys.map((key) => this.byKey.get(key) ?? 0));
  }
}
