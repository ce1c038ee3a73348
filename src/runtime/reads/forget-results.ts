import type { Call } from '../engine/call';
import { NOT_REUSABLE } from '../engine/moments';
import type { Flights } from '../policies/parts/flights';
import type { Key } from '../support/keys';
import type { Keyed, Table } from '../support/table';

// How `invalidate` and `reset` make `@cache` and `@coalesce` forget. The lane of either policy has *flights*, which are the runs in
// progress that an equal call may join. The lane of `@cache` also has stored results.

/**
 * Selects the flights and stored results for `invalidate(vm, 'get', ...args)`. An entry is selected if it matches either field.
 */
export interface EntryFilter {
  /** The key that a call with exactly `args` has. */
  readonly key: Key;
  /** `args` as one key, to find the calls that had further arguments: `invalidate(vm, 'get', 1)` also drops `get(1, 'en')`. */
  readonly start?: Key;
}

/**
 * The keys under which `reset(vm, 'get', key)` finds this call: what the member's topmost `key` option gave for it. There are
 * several if the member wraps a function that is itself wrapped with a `key`, and none if there is no `key` option.
 */
export function askingKeysOf({ route, keys }: Call): Key[] {
  return route.keyIndexes.filter((index) => index >= 0).map((index) => keys![index]);
}

/** The entries of a table that match the filter, or all of them if there is no filter. */
export function findEntries<T extends Keyed>({ byKey, byStart }: Table<T>, only: EntryFilter | undefined): T[] {
  if (!only) return [...byKey.values()];
  return [byKey.get(only.key) ?? [], ...(('start' in only && byStart?.get(only.start)) || [])].flat() as T[];
}

/**
 * Drops the matching stored results. A matching flight still answers the calls that have joined it, but its result is not stored.
 * A later call with the same key starts a new run at once. With `inTurn` it first waits for the old flight to end, or if it is a
 * write, joins that flight.
 */
export function dropResults(lane: Flights, only: EntryFilter | undefined, inTurn: boolean): void {
  const { results } = lane;
  for (const flight of findEntries(lane, only)) {
    flight.asOf = NOT_REUSABLE;
    if (!inTurn) lane.remove(flight);
  }
  if (!results) return;
  for (const entry of findEntries(results, only)) results.remove(entry);
}

/**
 * Does what `dropResults` does, and also records the invalidation, so that a resource whose value came from one of those entries
 * loads again.
 */
export function forgetResults(lane: Flights, only: EntryFilter | undefined, inTurn: boolean): void {
  dropResults(lane, only, inTurn);
  lane.results?.invalidations.add(only && Object.values(only));
}

/**
 * For `reset`: drops the lane's stored results, and lets no later call join its flights. With `only`, just those of that key.
 * With `keepsWrites`, a write in flight can still be joined: a second token refresh would spend the refresh token twice.
 */
export function resetResults(lane: Flights, only: { key: Key } | undefined, keepsWrites: boolean): void {
  const { results } = lane;
  for (const flight of findEntries(lane, undefined)) {
    const { call } = flight.leader;
    if (!(keepsWrites && call.route.isWrite) && (!only || askingKeysOf(call).includes(only.key))) lane.remove(flight);
  }
  for (const entry of results ? findEntries(results, undefined) : [])
    if (!only || entry.callKeys!.includes(only.key)) results!.remove(entry);
}
