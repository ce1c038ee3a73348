import type { Every } from '../models/repeating';

export interface ResourceOptions<T> {
  /** Shows the value of the previous input until the new one has its own. Default false. */
  keepPrevious?: boolean;
  /** When it is observed again this many ms after its last load, it refreshes. Default `Infinity`. */
  staleAfter?: number;
  /** Refreshes it this long after each load, while it is observed. */
  every?: Every<T>;
}

export interface Resource<T> {
  readonly value: T | undefined;
  /** The failure of the last load for this input. */
  readonly error: unknown;
  /** Whether this input has no result yet, and one is on its way. */
  readonly isLoading: boolean;
  /** Whether this input has a result, and a newer one is on its way. */
  readonly isRefreshing: boolean;
  /** Loads again, also with no observer. It never rejects, and needs no `this`. */
  reload(this: void): Promise<void>;
  /** Gives this input a value, which wins over a load in flight. Needs no `this`. */
  set(this: void, value: T): void;
}
