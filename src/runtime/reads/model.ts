import type { Cause } from '../support/causes';
import { atOnce, misuse } from '../support/errors';

/** Why a load starts. */
export type Trigger =
  /** The app wants new data, as through `reload()`, `refresh()`, or making or starting a poll. */
  | 'asked'
  /** The app waits for data, and a cached result will do, as with `ensure()` or a list's `getNextPage()`. */
  | 'awaited'
  /** The time of `every` has come. */
  | 'timer'
  /** Nobody has asked, but the data is missing or out of date. */
  | 'owed';

/**
 * What a resource, a list or a poll provides to its `Read`. The `Read` decides when to load, and the model makes the call and
 * stores the outcome. These methods are called inside `actApart`.
 */
export interface Model {
  /**
   * Whether the model has a result for its current input, to show during the next load. For a poll: whether it has made its first
   * call.
   */
  hasData(): boolean;
  /**
   * Whether an `@optimistic` write may be waiting for the model, as for a poll's `done` or through a resource's `ensure`. No
   * load is then postponed for writes, or the two would wait for each other.
   */
  isAwaited?(): boolean;
  /** Loads if it has an input, by calling `read.start`. */
  load(trigger: Trigger): void;
  /**
   * Gets the outcome of a load, before hooks, listeners or callers do. `wasOwed` says that the data was missing or out of date
   * when the load began. It is not called for a load that `Read` has stopped or replaced.
   */
  onEnd(ok: boolean, outcome: unknown, wasOwed: boolean): void;
  /** Called when a load has become owed, has started or has ended, so that the model can tell its observers. */
  onChange?(): void;
  /**
   * Called when a new `@optimistic` write has aborted the background load that was in flight. The model loads again after the
   * writes.
   */
  onPostponed?(): void;
  /** A body has begun to wait for the model, as through a poll's `done`. */
  onWait?(): void;
  /** Called by `reset` and `drain`. A resource or poll forgets its value and error. A list keeps its rows. */
  reset?(cause: Cause): void;
  /** Called at the end of a `drain`, to drop what `reset` keeps, such as a list's rows. */
  clear?(): void;
  /** Called when React has taken the model's component off screen, as `<Activity>` does, or with `isGone`, has unmounted it. */
  rest?(isGone: boolean): void;
  /** Called when React has put the model's component on screen, at its mount or after `rest`. */
  resume?(): void;
  readonly content?: Content;
}

/** How `@optimistic` reaches the value of a resource or the rows of a list. An input is a resource's key, or a list's criteria. */
export interface Content {
  /**
   * The inputs that a new optimistic update is for: the current one, and an earlier one if its value is still on screen, as under
   * `keepPrevious`.
   */
  inputs(): unknown[];
  /** The value as it was loaded, without optimistic changes, and the input that it was loaded for. */
  loaded(): { input: unknown; value: unknown } | undefined;
  /** Throws if an optimistic update has returned something that the model cannot show, such as rows that are no array. */
  check?(value: unknown, where: string, isFirstTime: boolean): void;
  /** Replaces the loaded value. */
  store(value: unknown): void;
  /** Tells observers that the optimistic updates have changed. */
  touch(): void;
  /**
   * Call it when a write begins, and the returned function when the write ends. That function drops the cache entries behind the
   * value, for the input that the model had when the write began.
   */
  prepareUncaching?(): () => void;
}

/**
 * Calls a function that the app has given to `change` or to a resource's `update`. Throws if the function is async, or has taken
 * the value and returned nothing, as one does that edits the value in place.
 */
export function applyUpdate<T>(where: string, fn: (value: T) => T, value: T): T {
  const result = atOnce(where, 'an update', fn(value));
  if (result === undefined && value !== undefined && fn.length)
    misuse(where, 'an update must return the new value, and leave the old one as it is');
  return result;
}
