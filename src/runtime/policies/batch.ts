/* eslint-disable @typescript-eslint/no-explicit-any -- a callback that the user has not typed must fit every key and item */
import type { RunTracker } from '../api/current-run';
import { policyDecorator } from '../decorating/policy-decorator';
import type { AnyInstance, InstanceOf, MemberDecorator, PolicyOptions, Wrappable, Wrapped } from '../decorating/types';
import { allowFlush } from '../engine/flushing';
import type { Job, Lane } from '../engine/job';
import type { MemberName } from '../state/member';
import { atOnce } from '../support/errors';
import { keyOf, type Key } from '../support/keys';
import { aBoolean, aCount, aDelay, aFunction, aName, either } from '../support/options';
import { entryOf } from '../support/values';
import { Batch } from './parts/batch';
import { furtherKeyOf } from './parts/further-arguments';
import { after } from './parts/timer';

export interface BatchingOptions<K = any, V = any> {
  /**
   * The key of an item. With it, `many` may return an array in any order. Default: an array has one item for each key, in order.
   */
  keyOf?: (item: V) => K;
  /** For how many ms calls are gathered. Default 0: those of one turn of the event loop. */
  wait?: number;
  /** The most keys in one batch. Default `Infinity`. */
  maxSize?: number;
  /** Keys of different clusters go in different batches. Default: all keys are in one cluster. */
  cluster?: (key: K) => unknown;
  /** The result for a key that has no item. Default: a `NotFoundError`. */
  missing?: (key: K) => unknown;
}

/** The options of `@batch`. `T` is the instance, and `K` a call's first argument, which is its item's key. */
export interface BatchOptions<T = AnyInstance, K = any> extends BatchingOptions<K>, PolicyOptions<T, [K, ...any[]]> {
  /** Loads many keys at once: a function called on the instance, or the name of a method. It also gets the calls' further arguments. */
  many: ((this: T, keys: K[], run: RunTracker, ...further: any[]) => unknown) | MemberName;
  /** A lone key also goes to `many`, not to the method's own body. Default false. */
  always?: boolean;
}

export interface BatchPolicy {
  <T = AnyInstance, K = any>(options: BatchOptions<T, K>): NoInfer<MemberDecorator<T, [K]>>;
  // Last, for the reason that `PlainPolicy` gives.
  <F extends Wrappable>(fn: F, options: BatchOptions<InstanceOf<F>, Parameters<F>[0]>): Wrapped<F>;
}

export const batchingRules = { keyOf: aFunction, wait: aDelay, maxSize: aCount(1), cluster: aFunction, missing: aFunction };

/** The batches of the calls that have the same further arguments. */
interface Unsent {
  /** The batch that is filling in each cluster, and the batch that has each key. */
  readonly filling: Map<Key, Batch>;
  readonly byKey: Map<Key, Batch>;
}

function noneUnsent(): Unsent {
  return { filling: new Map(), byKey: new Map() };
}

function gatherBatches(options: BatchOptions): Lane {
  const { wait = 0, maxSize = Infinity, cluster } = options;
  const byFurtherKey = new Map<Key, Unsent>();

  function openBatch({ filling, byKey }: Unsent, furtherKey: Key, clusterKey: Key): Batch {
    const batch = new Batch(options, {
      enter,
      stopFilling() {
        stopTimer();
        if (filling.get(clusterKey) === batch) filling.delete(clusterKey);
      },
      release(keys) {
        for (const key of keys) byKey.delete(key);
        if (keys.length && !byKey.size) byFurtherKey.delete(furtherKey);
      },
    });
    const stopTimer = after(wait, batch.send);
    filling.set(clusterKey, batch);
    return batch;
  }

  function enter(job: Job): void {
    const { label, instance } = job.call;
    const { args } = job.request;
    const key = (job.key = keyOf(args[0], label));
    const clusterKey = cluster && keyOf(atOnce(`@batch on ${label}`, 'cluster', cluster.call(instance, args[0])), label);
    const furtherKey = furtherKeyOf(args);
    if (job.settled) return;
    const unsent = entryOf(byFurtherKey, furtherKey, noneUnsent);
    const known = unsent.byKey.get(key);
    const batch = known ?? unsent.filling.get(clusterKey) ?? openBatch(unsent, furtherKey, clusterKey);
    batch.wait(job);
    if (!known) unsent.byKey.set(key, batch);
    if (!known && batch.keys.push(key) >= maxSize) batch.send();
    allowFlush(job, batch.sendSoon);
  }

  return { enter };
}

/**
 * Gathers the calls of a method that loads one item into one call of `many`. A call's first argument is its item's key. A lone
 * call runs the method's own body.
 *
 * Watch out: without `keyOf`, an array from `many` must have one item for each key, in the order of the keys.
 *
 * >```ts
 * >@batch({ many: (ids: number[], run) => api.books(ids, run.signal), keyOf: (book: Book) => book.id })
 * >async load(id: number) { return api.book(id); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const load = batch((id: number) => api.book(id), { many: (ids) => api.books(ids), keyOf: (book: Book) => book.id });
 */
export const batch = policyDecorator<BatchOptions, BatchPolicy>({
  name: 'batch',
  rules: { many: either(aFunction, aName), always: aBoolean, ...batchingRules },
  required: ['many'],
  traits: () => ({ isFlushable: true }),
  open: gatherBatches,
});
