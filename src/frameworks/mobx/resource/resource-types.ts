import type { Every } from '../../../runtime/models/interval';

/** The options of `resource`. `T` is the loaded value. */
export interface ResourceOptions<T> {
  /** Shows the value of the previous input until the new one has its own. Default false. */
  keepPrevious?: boolean;
  /** When it is observed again this many ms after its last load, it refreshes. Default `Infinity`. */
  staleAfter?: number;
  /** Refreshes the value this many ms after each load, while it is observed. Default: never. */
  every?: Every<T>;
  /** Goes on with `every` while the page is hidden. Default false. */
  whileHidden?: boolean;
  /** If a reload brings an equal value, the old one is kept, so that no reader of `value` runs again. Default: none. */
  equals?: (a: T, b: T) => boolean;
}

/** What `resource` returns. `T` is the loaded value, and `I` the input. */
export interface Resource<T, I = unknown> {
  /** The result for the current input, or `undefined` until there is one. It is not deeply observable. */
  readonly value: T | undefined;
  /**
   * The failure of the last load for this input, or what `source` threw. A new load clears it at once, except a reload under
   * `every`.
   */
  readonly error: unknown;
  /** Whether this input has no result yet, and one is on its way. */
  readonly isLoading: boolean;
  /** Whether this input has a result, and a newer one is on its way. */
  readonly isRefreshing: boolean;
  /** Loads again, also with no observer. It never rejects, and needs no `this`. */
  reload(this: void): Promise<void>;
  /**
   * Resolves to this input's value. It loads first if the value is missing, stale or invalidated, or the last load has failed.
   * It rejects if that load fails, or the input changes. It needs no observer, and no `this`.
   */
  ensure(this: void): Promise<T>;
  /** Gives this input a value, which wins over a load in flight. Does nothing if `input` is given and is no longer the one. */
  set(this: void, value: T, input?: I): void;
  /**
   * Shows what the server has already done, as when a socket pushes a message. `fn` is a pure function of the loaded value. A load in
   * flight goes on, and `fn` is applied to its result too, so `fn` must cope with a value that has the change already.
   */
  update(this: void, fn: (value: T) => T): void;
}
