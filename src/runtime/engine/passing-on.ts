import type { AnyFunction } from '../support/values';

/** The bodies that only pass a call on to the next field that holds the same command. */
export const passingBodies = new WeakSet<AnyFunction>();
