import { policyRules } from '../decorating/policy-decorator';
import type { PolicyOptions } from '../decorating/types';
import { aFunction, check, checkOptions } from '../support/options';
import type { RunTracker } from '../api/current-run';
import { batch, batchingRules, type BatchingOptions } from './batch';

type Items<K, V> = ReadonlyMap<K, V | Error | undefined> | readonly (V | Error | undefined)[];

/** The options of `createLoader`. `K` is a key, `V` an item, and `M` what `missing` gives. */
export interface CreateLoaderOptions<K, V, M = never>
  extends BatchingOptions<K, V>, Pick<PolicyOptions<unknown, [K]>, 'key' | 'scope'> {
  /** The result for a key that has no item. Default: the call rejects with a `NotFoundError`. */
  missing?: (key: K) => M | PromiseLike<M>;
}

/**
 * Makes a function that loads one item by its key. Calls that come together become one call of `many`, as under `@batch`.
 *
 * Watch out: unlike DataLoader, it keeps no results. Wrap it in `cache` for that.
 *
 * @example
 * const loadBook = createLoader((ids: number[], run) => api.books(ids, run.signal), { keyOf: (book) => book.id });
 * const [first, second] = await Promise.all([loadBook(1), loadBook(2)]); // one request
 */
export function createLoader<K, V, M = never>(
  many: (keys: K[], run: RunTracker) => Items<K, V> | PromiseLike<Items<K, V>>,
  options: CreateLoaderOptions<K, NoInfer<V>, M> = {},
): (key: K) => Promise<V | M> {
  check('createLoader', 'many', many, aFunction);
  checkOptions('createLoader', options, { ...batchingRules, ...policyRules });
  // The body never runs. It lends the loader its name, for events and messages.
  const body = Object.defineProperty((_key: K) => {}, 'name', { value: many.name || 'loader' });
  return batch(body, { ...options, many, always: true }) as (key: K) => Promise<V | M>;
}
