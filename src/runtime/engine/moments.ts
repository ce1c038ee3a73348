// How old a result is. Time here is a counter, which goes up at each write and invalidation. A result is "as of" the moment at which
// the oldest request behind it began, and a load takes no result from before its own moment.

export let moment = 0;

/** Begins a new moment, so that all results so far are from before it. */
export function nextMoment(): number {
  return ++moment;
}

/** The moment of a result that rests on no request yet. Small enough to stay an unboxed integer. */
export const UNAGED = 2 ** 30 - 1;
/** The moment of a result that is not to be kept or shared, since the same arguments might not bring it again. */
export const UNUSABLE = -1;
