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
import type { Job } from '../engine/job';
import type { Followable, Memory } from '../engine/policy';
import { seams } from '../engine/seams';
import { Watchable } from '../reactive/cells';
import type { Ledger } from '../state/ledger';
import { byNewerCall } from '../support/causes';
import { msSince } from '../support/clock';
import { atOnce, safely } from '../support/errors';
import type { Key } from '../support/keys';
import { aCount, aDelay, aFunction, check, either } from '../support/options';
import { startsOf } from '../support/table';
import { Flights } from './parts/flights';
import { startRefresh } from './parts/refresh';
import { Store } from './parts/store';
import { whenReady } from './parts/when-ready';

export interface CacheOptions<T = AnyInstance, A extends unknown[] = AnyArguments> extends PolicyOptions<T, A> {
  /** For how many ms a success is kept, from when it settles. 0 keeps nothing. Default `Infinity`. */
  ttl?: number | { of(this: T, value: unknown): number }['of'];
  /** A hit older than this many ms is still returned at once, while one run refreshes it. Default `Infinity`. */
  staleAfter?: number;
  /** How many entries are kept; the least recently used goes first. Default 1,000. */
  max?: number;
  /** Asks the app's own store first. `undefined`, or a promise of it, is a miss. */
  lookup?: ArgumentsCallback<T, A>;
}

export interface Cache extends MemberDecorator {
  /** Matches nothing; see `PlainPolicy`. */
  (mistake: never): MemberDecorator;
  <F extends Wrappable>(fn: F, options?: CacheOptions<InstanceOf<F>, Parameters<F>>): Wrapped<F>;
  <T = AnyInstance, A extends unknown[] = AnyArguments>(options?: CacheOptions<T, A>): NoInfer<MemberDecorator<T, A>>;
}

const countOf = ({ count }: { count: number }): number => count;

function openCache({ ttl = Infinity, staleAfter = Infinity, max = 1000, lookup }: CacheOptions): Memory {
  const store = new Store(max, staleAfter < Infinity);
  const invalidations = Object.assign(new Watchable(), { count: 0 });
  /** Under `staleAfter`: by a member's ledger, the key of the last call that came. */
  const lastKeys = staleAfter < Infinity ? new WeakMap<Ledger, Key>() : undefined;

  function ttlOf(value: unknown, instance: unknown, where: string): number {
    const ms = typeof ttl === 'number' ? ttl : atOnce(where, 'ttl', ttl.call(instance, value));
    check(where, 'the result of ttl', ms, aDelay);
    return ms;
  }

  const inFlight = new Flights((flight, value, call) => {
    if (call.entry.isForgotten) return;
    safely(() => store.set(flight, value, ttlOf(value, call.instance, `@cache on ${call.label}`), false));
    if (call.origin === 'app') return;
    for (const entry of call.entry.all) {
      const { ledger } = entry;
      // The member's value is the stale hit that set this refresh off.
      if (ledger.valueId && lastKeys?.has(ledger) && Object.is(lastKeys.get(ledger), flight.key))
        Object.assign(ledger, { value }).touch();
    }
  });

  /** A call that joins a refresh takes it over. Otherwise one that hangs would outlast every caller who gives up on it. */
  function load(job: Job): void {
    const leader = inFlight.byKey.get(job.key)?.leader;
    inFlight.enter(job);
    if (leader && leader.call.origin === 'refresh' && !job.settled) leader.cancel(byNewerCall());
  }

  function answer(job: Job, found: unknown): void {
    if (found !== undefined) return job.settle(true, found);
    const hit = store.get(job.key);
    if (!hit) return load(job);
    seams.onBorrow?.(job.call, undefined);
    if (!lastKeys || msSince(hit) < staleAfter) return job.settle(true, hit.value);
    job.retain();
    job.settle(true, hit.value);
    // A hook may have dropped the entry meanwhile.
    if (store.byKey.get(job.key) === hit && !inFlight.byKey.has(job.key)) startRefresh(job);
    job.release();
  }

  const lane: Memory & Followable = {
    enter(job) {
      const { call, request } = job;
      const isFresh = seams.cached?.(job, lane) || request.isFresh;
      if (lastKeys && call.origin === 'app') for (const entry of call.entry.all) lastKeys.set(entry.ledger, job.key);
      if (isFresh) return inFlight.enter(job, true);
      if (!lookup) return answer(job, undefined);
      // What `lookup` finds is for the arguments as they are now.
      job.noteSource(call);
      whenReady(
        job,
        () => lookup.apply(call.instance, request.args),
        (found) => answer(job, found),
      );
    },
    forget(only) {
      inFlight.forget(only);
      store.forget(only);
      invalidations.count++;
      invalidations.touch();
    },
    reset(only) {
      inFlight.reset(only);
      store.reset(only);
    },
    entryAt: (key) => store.watch(key),
    invalidations: () => invalidations.read(countOf),
    peek: (key) => store.peek(key),
    prime: (key, callKeys, args, value, target) =>
      store.set({ key, callKeys, starts: startsOf(args) }, value, ttlOf(value, target, 'prime'), true),
  };
  return lane;
}

/** Joins equal calls in flight, and keeps their successes. */
export const cache = policyDecorator<CacheOptions, Cache>({
  name: 'cache',
  rules: { ttl: either(aDelay, aFunction), staleAfter: aDelay, max: aCount(1), lookup: aFunction },
  traits: () => ({ comparesCalls: true }),
  open: openCache,
});
