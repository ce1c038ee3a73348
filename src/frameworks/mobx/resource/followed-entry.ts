import type { Job } from '../../../runtime/engine/job';
import type { Flights } from '../../../runtime/policies/parts/flights';
import type { Stored } from '../../../runtime/policies/parts/store';
import { forgetResults } from '../../../runtime/reads/forget-results';
import type { Load } from '../../../runtime/reads/loads';
import type { Key } from '../../../runtime/support/keys';
import { startsOf } from '../../../runtime/support/table';
import { entryOf, isObject, isRecord } from '../../../runtime/support/values';

/** The cache entry that a resource's value came from. The cache does not know of its followers, and so keeps no resource alive. */
export class FollowedEntry {
  /** False if the loader has returned only a part of the cached value, such as its `data`, or a primitive that may equal it by chance. */
  isSure = true;
  /** What the cache has given the loader. */
  given: unknown;
  private readonly key: Key;
  /** The keys by which `invalidate` can name the entry. */
  private readonly keys: Key[];
  /** The entry, and its last invalidation, at the time of the last `takeNews`. */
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

  /** Observably, a value that changes whenever `takeNews` may have something to tell. */
  look(): unknown {
    return this.entry ?? this.lastInvalidation;
  }

  /** What has happened to the entry since the last call: the cache has stored a new result, or the entry was invalidated. */
  takeNews(): Stored | 'invalidated' | undefined {
    const { seen, seenInvalidation } = this;
    this.seen = this.entry;
    this.seenInvalidation = this.lastInvalidation;
    if (this.seen) return this.seen === seen ? undefined : this.seen;
    return this.seenInvalidation === seenInvalidation ? undefined : 'invalidated';
  }

  /** Invalidates these entries for everybody else, except those whose stored result `isRight`. Their own resource hears nothing of that. */
  static drop(entries: FollowedEntry[], isRight: (stored: Stored) => boolean): void {
    const outdated = entries.filter(({ entry }) => !entry || !isRight(entry));
    const upToDate = outdated.filter((each) => each.seenInvalidation === each.lastInvalidation);
    for (const { cache, key } of outdated) forgetResults(cache, { key }, true);
    for (const each of upToDate) each.takeNews();
  }

  private get entry(): Stored | undefined {
    return this.cache.results!.watch(this.key);
  }

  private get lastInvalidation(): number {
    return this.cache.results!.invalidations.lastOf(this.keys);
  }
}

/** A loader may loop for ever, so only this many of the entries that it has asked for are remembered by their order, or by a primitive value. */
const MAX_ASKED = 100;

/** The cache entries behind a resource's value, for one input. */
export class CacheEntries {
  followed: FollowedEntry | undefined = undefined;
  /** What the last load has asked caches for, until that load succeeds and shows which entry its result came from. */
  private asked: FollowedEntry[] = [];

  /**
   * Watches which entries a load asks for. Returns the function to call on success, with what the loader returned and what that resolved to.
   * `lastCache`, which earlier results came from, gives this load nothing from before `notBefore`, however deep the call to that cache is.
   */
  watch(load: Load, lastCache: Flights | undefined, notBefore: number): (returned: unknown, value: unknown) => void {
    const asked: FollowedEntry[] = (this.asked = []);
    // By the promise of the cached call, and by its result.
    const byObject = new WeakMap<object, FollowedEntry>();
    const byPrimitive = new Map<unknown, FollowedEntry>();
    load.onCache = (job, cache) => {
      const entry = new FollowedEntry(cache, job);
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
      this.asked = [];
    };
  }

  /** The server's data has changed, so a page that is opened later must not get the old value from a cache. */
  drop(isRight: (stored: Stored) => boolean): void {
    FollowedEntry.drop(this.followed ? [this.followed, ...this.asked] : this.asked, isRight);
  }
}
