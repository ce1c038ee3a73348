import type { Flights } from '../../../runtime/policies/parts/flights';
import type { Stored } from '../../../runtime/policies/parts/store';
import { forgetResults } from '../../../runtime/reads/forget-results';
import type { Load } from '../../../runtime/reads/loads';
import type { Key } from '../../../runtime/support/keys';
import { entryOf, isObject } from '../../../runtime/support/values';

const countOf = ({ count }: { count: number }): number => count;

/** The entry of a cache that a resource's value came from. The cache does not know of it, and so keeps no resource alive. */
export class FollowedEntry {
  /** False if the loader's result is a primitive that may equal the cached one by chance. */
  isSure = true;
  private seen: Stored | undefined;
  private invalidations = 0;

  constructor(
    readonly cache: Flights,
    private readonly key: Key,
  ) {
    this.takeNews();
  }

  /** Observably, something that changes when there may be news. */
  look(): unknown {
    return this.entry ?? this.invalidationCount;
  }

  /** What has happened since the last time. An entry that has expired leaves no trace, so any invalidation may have meant it. */
  takeNews(): Stored | 'invalidated' | undefined {
    const { seen, invalidations } = this;
    this.seen = this.entry;
    this.invalidations = this.invalidationCount;
    if (this.seen) return this.seen === seen ? undefined : this.seen;
    return this.invalidations === invalidations ? undefined : 'invalidated';
  }

  /** Returns the function that invalidates the entry for all others, unless it has been primed by then. */
  prepareDrop(): () => void {
    const before = this.entry;
    return () => {
      if (this.entry?.isPrimed && this.entry !== before) return;
      forgetResults(this.cache, { key: this.key, start: Symbol() }, true);
      this.takeNews();
    };
  }

  private get entry(): Stored | undefined {
    return this.cache.results!.watch(this.key);
  }

  private get invalidationCount(): number {
    return this.cache.results!.invalidations.read(countOf);
  }
}

/** A loader may loop for ever, so only this many of the primitives that caches have given it are kept. */
const MAX_PRIMITIVES = 100;

/**
 * Returns what finds the entry that a load's result came from, given what its loader returned and what that resolved to.
 * The cache that earlier results came from gives the load nothing from before `notBefore`, however deep the call to it is.
 */
export function searchForEntry(
  load: Load,
  lastCache: Flights | undefined,
  notBefore: number,
): (returned: unknown, value: unknown) => FollowedEntry | undefined {
  /** By the promise of the call, and by its result. */
  const byObject = new WeakMap<object, FollowedEntry>();
  const byPrimitive = new Map<unknown, FollowedEntry>();
  load.onCache = ({ call, key }, cache) => {
    const entry = new FollowedEntry(cache, key);
    call.afterSettling((ok, value) => {
      if (!ok) return;
      entryOf(byObject, call.promise, () => entry);
      if (isObject(value)) entryOf(byObject, value, () => entry);
      else if (byPrimitive.size < MAX_PRIMITIVES) entryOf(byPrimitive, value, () => entry);
    });
    return cache === lastCache ? notBefore : 0;
  };
  return (returned, value) => {
    const sure = byObject.get(returned as object) ?? byObject.get(value as object);
    const entry = sure ?? byPrimitive.get(value);
    return entry && Object.assign(entry, { isSure: !!sure });
  };
}
