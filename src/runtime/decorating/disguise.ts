import type { AnyFunction } from '../support/values';

/** Gives a stand-in the `name` and `length` of the function that it replaces. */
export function disguise<F extends AnyFunction>(standIn: F, original: { name: string; length: number }): F {
  for (const key of ['name', 'length'] as const) {
    // A function with a changed property takes several times the memory.
    if (standIn[key] !== original[key]) Object.defineProperty(standIn, key, { value: original[key] });
  }
  return standIn;
}
