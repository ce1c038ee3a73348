import type { Job } from '../../../runtime/engine/job';
import { isReusable } from '../../../runtime/engine/moments';
import type { Flights } from '../../../runtime/policies/parts/flights';
import type { Stored } from '../../../runtime/policies/parts/store';
import { forgetResults } from '../../../runtime/reads/forget-results';
import type { Load } from '../../../runtime/reads/loads';
import { lenientKeyOf, type Key } from '../../../runtime/support/keys';
import { startsOf } from '../../../runtime/support/table';
import { entryOf, isObject, isRecord } from '../../../runtime/support/values';

/**
 * Watches one `@cache` entry that a resource's loader has asked for, so that the resource can follow changes to the entry which
 * its value came from. The cache has no reference to this object, and so keeps no resource alive.
 */
export class FollowedEntry {
  /**
   * Whether the resource's value is known to be the entry's whole value, so that a new value of the entry can be shown without a
   * load. False if the loader has returned only a part, such as its `data`, or a primitive that may equal the entry's by chance.
   */
  isSure = true;
  /** The value that the loader's call to the cached member resolved to. */
  given: unknown;
  private readonly key: Key;
  /** The entry's key, and a key for each prefix of its arguments, since `invalidate` may be given only the first few. */
  private readonly keys: Key[];
  /**
   * What the cache had stored for the key at the last `takeNews`. `seenInvalidation` is the key's last invalidation at that time.
   */
  private seen: Stored | undefined;
  private seenInvalidation = 0;

  constructor(
    readonly cache: Flights,
    { key, request }: Job,
  ) {
    this.key = key;
    this.keys = [key, ...(startsOf(request.args) ?? [])];
    this.takeNews();
  }

  /** For a reaction to track: reads the entry observably, and returns a value that changes whenever `takeNews` may have news. */
  look(): unknown {
    return this.entry ?? this.lastInvalidation;
  }

  /**
   * What has happened since this method was last called: returns the result that the cache has newly stored, or `'invalidated'`
   * if the entry was invalidated and is still empty, or undefined if neither.
   */
  takeNews(): Stored | 'invalidated' | undefined {
    const { seen, seenInvalidation } = this;
    this.seen = this.entry;
    this.seenInvalidation = this.lastInvalidation;
    if (this.seen) return this.seen === seen ? undefined : this.seen;
    return this.seenInvalidation === seenInvalidation ? undefined : 'invalidated';
  }

  /**
   * Invalidates these cache entries, except those whose stored result passes `isRight`. Other resources that follow them load
   * again. These `FollowedEntry` objects skip that news, so their own resource does not. Returns whether one of them was being
   * refreshed under `staleAfter`. The result of that refresh is now thrown away, so the resource has to load again.
   */
  static drop(entries: FollowedEntry[], isRight: (stored: Stored) => boolean): boolean {
    const outdated = entries.filter(({ entry }) => !entry || !isRight(entry));
    const spoilsRefresh = outdated.some(({ isBeingRefreshed }) => isBeingRefreshed);
    const upToDate = outdated.filter((each) => each.seenInvalidation === each.lastInvalidation);
    for (const { cache, key } of outdated) forgetResults(cache, { key }, true);
    for (const each of upToDate) each.takeNews();
    return spoilsRefresh;
  }

  private get isBeingRefreshed(): boolean {
    const flight = this.cache.byKey.get(this.key);
    return flight?.leader.call.origin === 'refresh' && isReusable(flight.asOf);
  }

  private get entry(): Stored | undefined {
    return this.cache.results!.watch(this.key);
  }

  private get lastInvalidation(): number {
    return this.cache.results!.invalidations.lastOf(this.keys);
  }
}

/**
 * The most entries that one load keeps in `asked`, and in `byPrimitive`. A loader may call caches in an endless loop, and those
 * two would grow with it.
 */
const MAX_ASKED = 100;

/**
 * For one input of a resource: finds out which cache entry the value came from, and drops that entry when the server's data
 * changes.
 */
export class CacheEntries {
  followed: FollowedEntry | undefined = undefined;
  /**
   * The entries that the newest load has asked caches for. It is emptied when that load succeeds and `followed` is known. If the
   * loader has made a value of its own instead, the entries that it has asked for with the resource's input as an argument stay.
   */
  private asked: FollowedEntry[] = [];

  /**
   * Records which cache entries a load asks for. Returns the function to call on success, with what the loader returned and what
   * that resolved to, which picks `followed` from them. Also makes `lastCache`, the cache that earlier values came from, give
   * this load nothing from before `notBefore`, however deeply the call to it is nested.
   */
  watch(
    load: Load,
    input: unknown,
    lastCache: Flights | undefined,
    notBefore: number,
  ): (returned: unknown, value: unknown) => void {
    const asked: FollowedEntry[] = (this.asked = []);
    // Finds an entry by the promise of the call that asked for it, or by that call's result if it is an object.
    const byObject = new WeakMap<object, FollowedEntry>();
    const byPrimitive = new Map<unknown, FollowedEntry>();
    const argumentsOf = new WeakMap<FollowedEntry, unknown[]>();
    const isForInput = (entry: FollowedEntry): boolean =>
      argumentsOf.get(entry)!.some((arg) => lenientKeyOf([arg]) === lenientKeyOf([input]));
    load.onCache = (job, cache) => {
      const entry = new FollowedEntry(cache, job);
      argumentsOf.set(entry, job.request.args);
      if (asked.length < MAX_ASKED) asked.push(entry);
      job.call.afterSettling((ok, value) => {
        if (!ok) return;
        entry.given = value;
        entryOf(byObject, job.call.promise, () => entry);
        if (isObject(value)) entryOf(byObject, value, () => entry);
        else if (byPrimitive.size < MAX_ASKED) entryOf(byPrimitive, value, () => entry);
      });
      return cache === lastCache ? notBefore : 0;
    };
    return (returned, value) => {
      const sure = byObject.get(returned as object) ?? byObject.get(value as object);
      this.followed =
        sure ??
        (isObject(value)
          ? asked.find(({ given }) => isRecord(given) && Object.values(given).includes(value))
          : byPrimitive.get(value));
      if (this.followed) this.followed.isSure = !!sure;
      this.asked = this.followed ? [] : asked.filter(isForInput);
    };
  }

  /**
   * Invalidates the followed entry, and those that the newest load has asked for, unless their stored result passes `isRight`.
   * Call it when the server's data has changed, or a screen that is opened later would get the old value from the cache.
   * Returns whether that has spoilt a refresh.
   */
  drop(isRight: (stored: Stored) => boolean): boolean {
    return FollowedEntry.drop(this.followed ? [this.followed, ...this.asked] : this.asked, isRight);
  }
}
