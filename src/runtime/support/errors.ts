import { hasMethod, isObject, noop } from './values';

/**
 * Why a call was cancelled: a newer call has `'superseded'` it, it was `'dropped'` before it ran, or it was `'cancelled'`, as by
 * `cancel` or `dispose`.
 */
export type CancelReason = 'superseded' | 'dropped' | 'cancelled';

/** The same in every copy of the package. */
const CANCELLED = Symbol.for('underway.cancelled');
/** `Error`, where the length of stacks can be set. */
export const stackSettings = (Object.getOwnPropertyDescriptor(Error, 'stackTraceLimit')?.writable ? Error : {}) as {
  stackTraceLimit?: number;
};

/**
 * What a cancelled call rejects with, and the `reason` of its run's signal. No handler hears it, and nobody has to catch it.
 *
 * Watch out: its `name` is `'AbortError'`, like that of any aborted `fetch`. Tell them apart with `isCancelled`.
 *
 * @example
 * await vm.search('Dune').catch((error) => {
 *   if (!(error instanceof CancelledError)) throw error;
 *   console.log(error.reason); // 'superseded', if a newer search has come
 * });
 */
export class CancelledError extends Error {
  /** `'AbortError'`, as for an aborted `fetch`. */
  override readonly name = 'AbortError';
  /** Why the call was cancelled. */
  readonly reason: CancelReason;

  constructor(reason: CancelReason = 'cancelled', message = `The call was ${reason}`) {
    // A stack would cost several times as much as the whole call, and would show only the toolkit's insides.
    const { stackTraceLimit } = stackSettings;
    stackSettings.stackTraceLimit = 0;
    super(message);
    stackSettings.stackTraceLimit = stackTraceLimit;
    this.reason = reason;
  }
}

Object.defineProperty(CancelledError.prototype, CANCELLED, { value: true });

/**
 * What a call fails with when the time of `@timeout` has passed, or the `timeout` of `drain` or `dispose`.
 *
 * Watch out: a write that has timed out may still have reached the server.
 *
 * @example
 * handleErrors((error) => toast(error instanceof TimeoutError ? 'The server is slow' : error));
 */
export class TimeoutError extends Error {
  /** `'TimeoutError'`. */
  override readonly name = 'TimeoutError';
}

/**
 * What a call fails with under `@limit` or `@rateLimit` if `maxQueue` others are waiting already.
 *
 * Watch out: it is a failure, so a `@retry` above tries the call again.
 *
 * @example
 * handleErrors((error) => toast(error instanceof QueueFullError ? 'Too many uploads at once' : error));
 */
export class QueueFullError extends Error {
  /** `'QueueFullError'`. */
  override readonly name = 'QueueFullError';
}

/**
 * What a call fails with under `@batch` or `createLoader` if the batch has no item for its key. The option `missing` gives a
 * result instead.
 *
 * Watch out: the key `'1'` does not match the id `1`, so you also get this error for a key of the wrong type.
 *
 * @example
 * handleErrors((error) => toast(error instanceof NotFoundError ? `There is no book ${error.key}` : error));
 */
export class NotFoundError extends Error {
  /** `'NotFoundError'`. */
  override readonly name = 'NotFoundError';

  constructor(
    message?: string,
    /** The key that had no item. */
    readonly key?: unknown,
  ) {
    super(message);
  }
}

/** Whether it is a `CancelledError`, of any copy of the package. */
export function isCancellation(error: unknown): error is CancelledError {
  return isObject(error) && CANCELLED in error;
}

/** The cancellation that has made a library throw this error, by aborting a run's signal. Otherwise the error itself. */
export function unwrapCancellation(error: unknown): unknown {
  const { name, cause, config } = Object(error) as Error & { config?: { signal?: AbortSignal } };
  // The first is axios's, and the second Node's.
  const reason: unknown = name === 'CanceledError' ? config?.signal?.reason : name === 'AbortError' && cause;
  return !isCancellation(error) && isCancellation(reason) ? reason : error;
}

/** Throws the error for a wrong use of the API. `where` names the decorator, member or function. */
export function misuse(where: string, problem: string): never {
  throw new TypeError(`${where}: ${problem}`);
}

/** Surfaces an error that has no caller to go to. */
export function report(error: unknown): void {
  // In a browser `reportError` logs the error and tells error trackers. In Deno and Bun it ends the process.
  const endsProcess = 'Deno' in globalThis || 'Bun' in globalThis;
  if (globalThis.reportError && !endsProcess) globalThis.reportError(error);
  else console.error(error);
}

/** Runs a hook or listener, whose failure must not disturb the call that it watches. If it is async, returns its end. */
export function safely<A extends unknown[]>(
  callback: ((...args: A) => unknown) | undefined,
  ...args: A
): Promise<void> | undefined {
  try {
    const result = callback?.(...args);
    return hasMethod(result, 'then') ? Promise.resolve(result).then(noop, reportUnlessCancelled) : undefined;
  } catch (error) {
    return void report(error);
  }
}

/** A callback may well return a toolkit call, whose cancellation nobody has to hear of. */
function reportUnlessCancelled(error: unknown): void {
  if (!isCancellation(error)) report(error);
}

/** Passes on the result of a callback that must not be async. */
export function atOnce<T>(where: string, name: string, result: T): T {
  if (!hasMethod(result, 'then')) return result;
  result.then(undefined, noop);
  return misuse(where, `${name} must give its answer at once, not a promise`);
}

/** An `AggregateError`, or the like of one where the engine has none. */
export function aggregate(errors: unknown[], message: string): Error {
  if (typeof AggregateError === 'function') return new AggregateError(errors, message);
  return Object.assign(new Error(message), { name: 'AggregateError', errors });
}
