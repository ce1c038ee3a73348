import type { AnyFunction } from '../support/values';

/** Gives a stand-in the `name` and `length` of the function that it replaces. */
export function disguise<F extends AnyFunction>(standIn: F, { name, length }: AnyFunction): F {
  return Object.defineProperties(standIn, { name: { value: name }, length: { value: length } });
}
