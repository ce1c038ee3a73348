import { policyRules } from '../decorating/policy-decorator';
import type { PolicyOptions } from '../decorating/types';
import { aFunction, check, checkOptions } from '../support/options';
import type { RunTracker } from '../api/current-run';
import { batch, batchingRules, type BatchingOptions } from './batch';

type Items<K, V> = ReadonlyMap<K, V | Error | undefined> | readonly (V | Error | undefined)[];

export interface LoaderOptions<K, V, M> extends BatchingOptions<K, V>, Pick<PolicyOptions<unknown, [K]>, 'key' | 'scope'> {
  missing?: (key: K) => M | PromiseLike<M>;
}

/** `@batch` with no single-item body: makes a function that loads one key through `many`. */
export function createLoader<K, V, M = never>(
  many: (keys: K[], run: RunTracker) => Items<K, V> | PromiseLike<Items<K, V>>,
  options: LoaderOptions<K, NoInfer<V>, M> = {},
): (key: K) => Promise<V | M> {
  check('createLoader', 'many', many, aFunction);
  checkOptions('createLoader', options, { ...batchingRules, ...policyRules });
  // The body never runs. It lends the loader its name, for events and messages.
  const body = Object.defineProperty((_key: K) => {}, 'name', { value: many.name || 'loader' });
  return batch(body, { ...options, many, always: true }) as (key: K) => Promise<V | M>;
}
