import type { Job } from '../engine/job';
import type { Cached, Followable, Memory } from '../engine/policy';
import { seams } from '../engine/seams';
import { traceAbove, type Trace } from '../reads/trace';
import type { Key } from '../support/keys';
import { isObject } from '../support/values';

/** The entry of a cache that a resource's value came from. The cache does not know of it, and so keeps no resource alive. */
export class FollowedEntry {
  /** False if the loader's result is a primitive that may equal the cached one by chance. */
  isSure = true;
  private seen: Cached | undefined;
  private invalidations: number;

  constructor(
    readonly cache: Memory & Followable,
    private readonly key: Key,
  ) {
    this.seen = cache.entryAt(key);
    this.invalidations = cache.invalidations();
  }

  /** Observably, something that changes when there may be news. */
  look(): unknown {
    return this.cache.entryAt(this.key) ?? this.cache.invalidations();
  }

  /** What has happened since the last time. An entry that has expired leaves no trace, so any invalidation may have meant it. */
  takeNews(): Cached | 'invalidated' | undefined {
    const { cache, seen, invalidations } = this;
    this.seen = cache.entryAt(this.key);
    this.invalidations = cache.invalidations();
    if (this.seen) return this.seen === seen ? undefined : this.seen;
    return this.invalidations === invalidations ? undefined : 'invalidated';
  }

  /** Returns the function that invalidates the entry for all others, unless it has been primed by then. */
  prepareDrop(): () => void {
    const { cache, key } = this;
    const before = cache.entryAt(key);
    return () => {
      const entry = cache.entryAt(key);
      if (entry?.isPrimed && entry !== before) return;
      cache.forget({ key, start: Symbol() });
      this.takeNews();
    };
  }
}

interface Answer {
  readonly entry: FollowedEntry;
  readonly promise: unknown;
  readonly value: unknown;
}

/** For each load: what caches have answered to its calls, and the cache that they are to skip, however deep they are. */
const searches = new WeakMap<Trace, { readonly answers: Answer[]; readonly skipped: Memory | undefined }>();

function noteCacheUse({ call, key }: Job, cache: Memory & Followable): boolean {
  const trace = traceAbove(call);
  const search = trace && call.origin === 'app' && searches.get(trace);
  if (!search) return false;
  const entry = new FollowedEntry(cache, key);
  call.afterSettling((ok, value) => ok && search.answers.push({ entry, promise: call.promise, value }));
  return cache === search.skipped;
}

/** Returns what finds the entry of a load, given what its loader returned and what that resolved to. */
export function searchForEntry(
  trace: Trace,
  skipped: Memory | undefined,
): (returned: unknown, value: unknown) => FollowedEntry | undefined {
  const answers: Answer[] = [];
  seams.cached = noteCacheUse;
  searches.set(trace, { answers, skipped });
  return (returned, value) => {
    const answer = answers.find(({ promise }) => promise === returned) ?? answers.find((each) => Object.is(each.value, value));
    return answer && Object.assign(answer.entry, { isSure: answer.promise === returned || isObject(value) });
  };
}
