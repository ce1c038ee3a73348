// How old a result is. Time here is a counter, which goes up at each write and invalidation. A result is "as of" the moment at which
// the oldest request behind it began, and a load takes no result from before its own moment.

export let moment = 0;

/** Begins a new moment, so that all results so far are from before it. */
export function nextMoment(): number {
  return ++moment;
}

/** The moment of a result that rests on no request yet. Small enough to stay an unboxed integer. */
export const UNAGED = 2 ** 30 - 1;
/**
 * Stands in the place of a moment for a result that answers the calls which wait for it, but no later one. That is so whenever the
 * same arguments might bring another result: it came from other arguments, is a fallback, hides a swallowed failure, or was invalidated.
 */
export const NOT_REUSABLE = -1;

export function isReusable(asOf: number): boolean {
  return asOf !== NOT_REUSABLE;
}
