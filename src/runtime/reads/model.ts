import type { Cause } from '../support/causes';
import { atOnce, misuse } from '../support/errors';

/** Why a load starts. */
export type Trigger =
  /** The app wants new data: `reload()`, `refresh()`, or a poll's `start()`. */
  | 'asked'
  /** The app waits for data, and a cached result will do: `ensure()`, or a list's `start` and `getNextPage`. */
  | 'awaited'
  /** The time of `every` has come. */
  | 'timer'
  /** Nobody has asked, but the data is missing or out of date. */
  | 'owed';

/** What sets a resource, a list or a poll apart. Its `Read` decides when it loads, and calls these inside `actApart`. */
export interface Model {
  /** Whether it has a result for its current input, which the screen can show during the next load. */
  hasData(): boolean;
  /** Whether a repeat must run even during a write, because the write may be waiting for that repeat. */
  isAwaited?(): boolean;
  /** Loads if it has an input, by calling `read.start`. */
  load(trigger: Trigger): void;
  /** Gets the outcome of a load, before hooks, listeners or callers do. It is not called for a load that `Read` has stopped or replaced. */
  onEnd(ok: boolean, outcome: unknown, wasOwed: boolean): void;
  /** A load has become owed, has started or has ended. */
  onChange?(): void;
  /** A write has aborted the repeat that was in flight. */
  onPostponed?(): void;
  /** A body has begun to wait for the model, as through a poll's `done`. */
  onWait?(): void;
  /** For `reset` and `drain`: forgets the value and the error. */
  reset?(cause: Cause): void;
  /** For `drain`: drops what `reset` keeps, such as a list's rows. */
  clear?(): void;
  /** React has hidden the model's page, or with `isGone`, unmounted that page. */
  rest?(isGone: boolean): void;
  /** React shows the model's page again. */
  resume?(): void;
  readonly content?: Content;
}

/** How `@optimistic` reaches the value of a resource or the rows of a list. An input is a resource's key, or a list's criteria. */
export interface Content {
  /** The current input, and the earlier input whose value is still on screen, as under `keepPrevious`. */
  inputs(): unknown[];
  /** The value as it was loaded, without optimistic changes, and the input that it was loaded for. */
  loaded(): { input: unknown; value: unknown } | undefined;
  /** Throws if an optimistic update has returned something that the model cannot show, such as rows that are no array. */
  check?(value: unknown, where: string, isFirstTime: boolean): void;
  /** Replaces the loaded value. */
  store(value: unknown): void;
  /** Tells observers that the optimistic updates have changed. */
  touch(): void;
  /** Call it when a write begins. Returns the function, for the write's end, that drops the cache entries which the value came from. */
  prepareUncaching?(): () => void;
}

/** Calls a function that the app has given to `change` or to a resource's `update`, and refuses the usual mistakes in such a function. */
export function applyUpdate<T>(where: string, fn: (value: T) => T, value: T): T {
  const result = atOnce(where, 'an update', fn(value));
  if (result === undefined && value !== undefined && fn.length)
    misuse(where, 'an update must return the new value, and leave the old one as it is');
  return result;
}
