import { policyDecorator } from '../decorating/policy-decorator';
import type {
  AnyArguments,
  AnyInstance,
  ArgumentsCallback,
  InstanceOf,
  MemberDecorator,
  PolicyOptions,
  Wrappable,
  Wrapped,
} from '../decorating/types';
import type { Call } from '../engine/call';
import type { Job } from '../engine/job';
import { moment } from '../engine/moments';
import { seams } from '../engine/seams';
import { askingKeysOf } from '../reads/forget-results';
import { leavingTreeOf } from '../reads/leaving';
import { isRereadingCache, noteCacheUse } from '../reads/loads';
import type { Ledger } from '../state/ledger';
import { byNewerCall } from '../support/causes';
import { msSince } from '../support/clock';
import { atOnce, safely } from '../support/errors';
import type { Key } from '../support/keys';
import { aCount, aDelay, aFunction, check, either } from '../support/options';
import type { Keyed } from '../support/table';
import { isObject } from '../support/values';
import { Flights, type Flight } from './parts/flights';
import { startRefresh } from './parts/refresh';
import { Store } from './parts/store';
import { checkUndefinedKey } from './parts/undefined-keys';
import { whenReady } from './parts/when-ready';

/** The options of `@cache`. `T` is the instance, and `A` the member's arguments. */
export interface CacheOptions<T = AnyInstance, A extends unknown[] = AnyArguments> extends PolicyOptions<T, A> {
  /** For how many ms a success is kept, from when it settles. 0 keeps nothing. Default `Infinity`. */
  ttl?: number | { of(this: T, value: unknown): number }['of'];
  /** A hit older than this many ms is still returned at once, while one run refreshes it. Default `Infinity`. */
  staleAfter?: number;
  /** How many entries are kept; the least recently used goes first. Default 1,000. */
  max?: number;
  /** Asks your own store first, and may be async. `undefined` is a miss. Default: none. */
  lookup?: ArgumentsCallback<T, A>;
}

export interface Cache extends MemberDecorator {
  // Matches nothing; see `PlainPolicy`.
  (mistake: never): MemberDecorator;
  <F extends Wrappable>(fn: F, options?: CacheOptions<InstanceOf<F>, Parameters<F>>): Wrapped<F>;
  <T = AnyInstance, A extends unknown[] = AnyArguments>(options?: CacheOptions<T, A>): NoInfer<MemberDecorator<T, A>>;
}

/** Whether what the member's callers get may be something else than what its cache has. */
function mayBeMapped({ route }: Call, cache: Job): boolean {
  const layers = route.members.flatMap((member) => member.layers);
  const own = cache.request.route.policyAt(cache.depth).layer;
  return layers.slice(0, layers.indexOf(own)).some((layer) => layer.mayMapResults ?? layer.body !== own.body);
}

/** The work in flight, as under `@coalesce`, and the results that it has brought. */
class CacheLane extends Flights {
  override readonly results: Store;
  /** Under `staleAfter`: by a member's ledger, the key of the last call that came. */
  private readonly lastKeys: WeakMap<Ledger, Key> | undefined;

  constructor(private readonly options: CacheOptions) {
    super();
    const { staleAfter = Infinity, max = 1000 } = options;
    this.results = new Store(max, staleAfter < Infinity);
    this.lastKeys = staleAfter < Infinity ? new WeakMap() : undefined;
  }

  override enter(job: Job): void {
    const { call, request } = job;
    const { lastKeys } = this;
    const { lookup } = this.options;
    if (job.key === undefined) checkUndefinedKey(this, job);
    const notBefore = Math.max(seams.notBefore?.(job, this.byKey.get(job.key)) ?? 0, noteCacheUse(job, this));
    if (lastKeys && call.origin === 'app') for (const { ledger } of call.registration.all) lastKeys.set(ledger, job.key);
    // Nothing tells how old the app's own store is.
    if (!lookup || notBefore) return this.answer(job, notBefore);
    // What `lookup` finds is for the arguments as they are now.
    job.noteSource(call);
    whenReady(
      job,
      () => lookup.apply(call.instance, request.args),
      (found) => {
        if (found === undefined) return this.answer(job, notBefore);
        job.noteAge(0);
        job.settle(true, found);
      },
    );
  }

  override onValue({ key, starts, asOf, leader }: Flight, value: unknown): void {
    const { call } = leader;
    const stale = this.results.byKey.get(key);
    if (call.registration.isForgotten) return;
    const entry = { key, starts, asOf: Math.min(asOf, moment), callKeys: askingKeysOf(call) };
    safely(() => this.results.set(entry, value, this.ttlOf(value, call.instance, `@cache on ${call.label}`), false));
    if (call.origin !== 'refresh') return;
    for (const { ledger } of call.registration.all) {
      // The member's value is the stale hit that set this refresh off.
      const showsHit = ledger.valueId && this.lastKeys?.has(ledger) && Object.is(this.lastKeys.get(ledger), key);
      if (showsHit && (!mayBeMapped(call, leader) || (isObject(ledger.value) && ledger.value === stale?.value)))
        Object.assign(ledger, { value }).touch();
    }
  }

  override prime(entry: Keyed, value: unknown, target: object): void {
    this.results.set(entry, value, this.ttlOf(value, target, 'prime'), true);
  }

  private answer(job: Job, notBefore: number): void {
    const hit = leavingTreeOf(job) ? undefined : this.results.get(job.key);
    if (!hit || hit.asOf < notBefore) return this.load(job, notBefore);
    seams.onBorrow?.(job.call, undefined);
    job.noteAge(hit.asOf);
    if (!this.lastKeys || msSince(hit) < this.options.staleAfter! || isRereadingCache(job)) return job.settle(true, hit.value);
    job.retain();
    job.settle(true, hit.value);
    // A hook may have dropped the entry meanwhile.
    if (this.results.byKey.get(job.key) === hit && !this.byKey.has(job.key)) startRefresh(job);
    job.release();
  }

  /** A call takes over from a refresh. Otherwise one that hangs would outlast every caller who gives up on it. */
  private load(job: Job, notBefore: number): void {
    const known = this.flightFor(job);
    if (!known) return this.start(job);
    this.meet(job, known, notBefore);
    if (known.leader.call.origin === 'refresh' && !job.settled) known.leader.cancel(byNewerCall());
  }

  private ttlOf(value: unknown, instance: unknown, where: string): number {
    const { ttl = Infinity } = this.options;
    const ms = typeof ttl === 'number' ? ttl : atOnce(where, 'ttl', ttl.call(instance, value));
    check(where, 'the result of ttl', ms, aDelay);
    return ms;
  }
}

/**
 * Keeps each successful result, and gives it to later calls with equal arguments. Equal calls in flight share one run.
 *
 * Watch out: with no `ttl`, a result never expires. Call `invalidate` after a write that changes it.
 *
 * >```ts
 * >@cache({ ttl: 60_000 })
 * >async load(id: number) { return api.book(id); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const load = cache((id: number) => api.book(id), { ttl: 60_000 });
 */
export const cache = policyDecorator<CacheOptions, Cache>({
  name: 'cache',
  rules: { ttl: either(aDelay, aFunction), staleAfter: aDelay, max: aCount(1), lookup: aFunction },
  traits: () => ({ comparesCalls: true }),
  open: (options) => new CacheLane(options),
});
