import { aCount } from '../../support/options';

export interface ConcurrencyOptions {
  /** How many calls may be underway at once before the policy steps in. Default 1. */
  concurrency?: number;
}

export const aConcurrency = aCount(1);
