import { now, startTimer } from '../../runtime/support/clock';
import { safely } from '../../runtime/support/errors';
import { aFunction, check, checkOptions } from '../../runtime/support/options';
import { aSignal } from '../../runtime/support/signals';
import { noop } from '../../runtime/support/values';
import { planOf, type Phase } from './plan';

/** How far `runPhases` has got. */
export interface LoadProgress {
  /** How many calls all phases make together. */
  readonly planned: number;
  /** How many calls have been made. */
  readonly started: number;
  /** How many calls have ended, failed ones too. */
  readonly settled: number;
  /** How many calls have failed. */
  readonly failed: number;
  /** The ms since the start. */
  readonly elapsedMs: number;
}

/** The options of `runPhases`. */
export interface RunPhasesOptions {
  /** An abort stops new calls. Those already made are awaited. Default: none. */
  signal?: AbortSignal;
  /** Called after each call settles. Default: none. */
  onProgress?: (progress: LoadProgress) => void;
}

/** How one call of `runPhases` has ended, and how long it took. */
export type TimedResult<T> = PromiseSettledResult<T> & {
  /** The ms from the call's planned start. It is not enumerable, so the entry compares as a plain result. */
  readonly latency: number;
};

/** Lets a call through that only floating-point error would hold for another whole timer tick. */
const TOLERANCE_MS = 1e-6;
/** A slow synchronous `fn` gives the event loop a turn after this long, or no abort could come. */
const LONGEST_TURN_MS = 10;

/**
 * Runs a load test: calls `fn` at the rates that the phases plan, without waiting for earlier calls. Resolves to the results in
 * call order.
 *
 * Watch out: `duration` is in seconds, unlike the toolkit's other times.
 *
 * @example
 * const results = await runPhases([{ duration: 30, arrivalRate: 1, rampTo: 100 }], (index) => api.book(index));
 */
export function runPhases<T>(
  phases: readonly Phase[],
  fn: (index: number) => T,
  options: RunPhasesOptions = {},
): Promise<TimedResult<Awaited<T>>[]> {
  return new Promise((resolve) => {
    const plan = planOf(phases);
    check('runPhases', 'fn', fn, aFunction);
    checkOptions('runPhases', options, { signal: aSignal, onProgress: aFunction });
    const { signal, onProgress } = options;
    const results: (TimedResult<Awaited<T>> | undefined)[] = [];
    const start = now();
    let settled = 0;
    let failed = 0;
    let stopTimer = noop;

    const hasMore = (): boolean => results.length < plan.count && !signal?.aborted;

    function endIfDone(): void {
      if (hasMore()) return;
      stopTimer();
      if (settled < results.length) return;
      signal?.removeEventListener('abort', endIfDone);
      resolve(results as TimedResult<Awaited<T>>[]);
    }

    async function call(index: number, due: number): Promise<void> {
      let result: PromiseSettledResult<Awaited<T>>;
      try {
        result = { status: 'fulfilled', value: await fn(index) };
      } catch (reason) {
        result = { status: 'rejected', reason };
        failed++;
      }
      const elapsedMs = now() - start;
      results[index] = Object.defineProperty(result, 'latency', { value: Math.max(0, elapsedMs - due) }) as TimedResult<
        Awaited<T>
      >;
      settled++;
      safely(onProgress, { planned: plan.count, started: results.length, settled, failed, elapsedMs });
      endIfDone();
    }

    /** Every time is measured from the one start, so lateness never adds up, and a stall is made up for at once. */
    function makeDueCalls(): void {
      const elapsed = now() - start;
      while (hasMore()) {
        const due = plan.timeOf(results.length);
        if (due - TOLERANCE_MS > elapsed || now() - start - elapsed > LONGEST_TURN_MS) {
          stopTimer = startTimer(due - TOLERANCE_MS - (now() - start), makeDueCalls);
          return;
        }
        void call(results.push(undefined) - 1, due);
      }
      endIfDone();
    }

    signal?.addEventListener('abort', endIfDone);
    makeDueCalls();
  });
}
