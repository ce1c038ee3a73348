const specimens: object[] = [];

/**
 * Keeps one object of a class alive. When a full collection finds none, V8 drops their shape and all the optimised
 * code that depends on it, and calls then take twice as long until it is compiled again.
 */
export function keepShapeOf(specimen: object): void {
  specimens.push(specimen);
}

/** For the arguments of a specimen, which is never used. */
export const nothing = undefined as never;
