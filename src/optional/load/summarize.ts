import { misuse } from '../../runtime/support/errors';
import { show } from '../../runtime/support/values';

/** The figures of a load test, as `summarize` gives them. */
export interface Summary {
  /** How many calls there were. */
  readonly total: number;
  /** How many calls succeeded. */
  readonly fulfilled: number;
  /** How many calls failed. */
  readonly rejected: number;
  /** The share of calls that failed, from 0 to 1. */
  readonly errorRate: number;
  /** In ms from each call's planned start, failures included. All are 0 if there are no results. */
  readonly latency: Readonly<Record<'min' | 'mean' | 'p50' | 'p90' | 'p95' | 'p99' | 'max', number>>;
}

/**
 * Sums up the results of `runPhases`, or any selection of them: counts, the error rate and latencies. Percentiles are by nearest
 * rank.
 *
 * Watch out: pass the results themselves. A copy of one has lost its `latency`, which is not enumerable.
 *
 * @example
 * const results = await runPhases([{ duration: 10, arrivalRate: 5 }], (index) => api.book(index));
 * console.log(summarize(results).latency.p99);
 */
export function summarize(results: readonly PromiseSettledResult<unknown>[]): Summary {
  if (!Array.isArray(results)) misuse('summarize', `results must be an array, not ${show(results)}`);
  const total = results.length;
  const latencies = Float64Array.from(
    results as { latency?: number }[],
    (result) =>
      result?.latency ?? misuse('summarize', 'a result has no latency; pass the entries from runPhases themselves, not copies'),
  ).sort();
  const rejected = results.filter(({ status }) => status === 'rejected').length;
  const at = (percent: number): number => latencies[Math.max(0, Math.ceil((percent * total) / 100) - 1)] ?? 0;
  const mean = total && latencies.reduce((sum, latency) => sum + latency, 0) / total;
  return {
    total,
    fulfilled: total - rejected,
    rejected,
    errorRate: total && rejected / total,
    latency: { min: at(0), mean, p50: at(50), p90: at(90), p95: at(95), p99: at(99), max: at(100) },
  };
}
