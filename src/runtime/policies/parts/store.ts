import { Watchable } from '../../reactive/cells';
import { msSince, timeNow, type Time } from '../../support/clock';
import type { Key } from '../../support/keys';
import { List, type Linked } from '../../support/list';
import { Table, type Keyed } from '../../support/table';
import { entryOf } from '../../support/values';
import { Invalidations } from './invalidations';

export interface Stored extends Keyed, Time, Linked<Stored> {
  readonly value: unknown;
  readonly isPrimed: boolean;
  readonly ttl: number;
}

function hasExpired(stored: Stored): boolean {
  return msSince(stored) >= stored.ttl;
}

/** One key of a store, for as long as somebody watches it. */
class WatchedKey extends Watchable {
  constructor(
    readonly find: () => Stored | undefined,
    override readonly onUnwatched: () => void,
  ) {
    super();
  }
}

/** Values that expire, with the least recently used out past `max`. Age is checked on use, so it holds no timer. */
export class Store extends Table<Stored> {
  readonly invalidations = new Invalidations();
  private readonly byUse = new List<Stored>();
  private watched: Map<Key, WatchedKey> | undefined = undefined;

  /** `getsStale` says that ages are asked for, also of values that never expire. */
  constructor(
    private readonly max: number,
    private readonly getsStale: boolean,
  ) {
    super();
  }

  get(key: Key): Stored | undefined {
    const stored = this.byKey.get(key);
    if (!stored) return undefined;
    if (hasExpired(stored)) return void this.remove(stored);
    this.byUse.remove(stored);
    this.byUse.add(stored);
    return stored;
  }

  /** Reads observably, and does not count as a use. */
  peek(key: Key): unknown {
    const stored = this.watch(key);
    return stored && !hasExpired(stored) ? stored.value : undefined;
  }

  watch(key: Key): Stored | undefined {
    const all = (this.watched ??= new Map<Key, WatchedKey>());
    const watched = entryOf(
      all,
      key,
      () =>
        new WatchedKey(
          () => this.byKey.get(key),
          () => void all.delete(key),
        ),
    );
    const stored = watched.read(watched.find);
    if (!watched.cells) watched.onUnwatched();
    return stored;
  }

  /** With a `ttl` of 0, it only drops the older value. */
  set({ key, callKeys, starts, asOf }: Keyed, value: unknown, ttl: number, isPrimed: boolean): void {
    const { byUse } = this;
    const stored: Stored = {
      key,
      callKeys,
      starts,
      asOf,
      value,
      ttl,
      isPrimed,
      ...timeNow(this.getsStale || ttl < Infinity),
      previous: undefined,
      next: undefined,
    };
    this.add(stored);
    byUse.add(stored);
    this.watched?.get(key)?.touch();
    if (!ttl) this.remove(stored);
    // A resource that is not observed now may come back after this value has been evicted.
    else if (isPrimed) this.invalidations.add([key]);
    while (byUse.first && (byUse.size > this.max || hasExpired(byUse.first))) this.remove(byUse.first);
  }

  override remove(stored: Stored): boolean {
    if (!super.remove(stored)) return false;
    this.byUse.remove(stored);
    this.watched?.get(stored.key)?.touch();
    return true;
  }
}
