import type { Call } from '../engine/call';
import { NOT_REUSABLE } from '../engine/moments';
import type { Flights } from '../policies/parts/flights';
import type { Key } from '../support/keys';
import type { Keyed, Table } from '../support/table';

/** The entry with this `key`, and those whose arguments start with the list whose key is `start`. */
export interface EntryFilter {
  readonly key: Key;
  readonly start: Key;
}

/** The keys by which a call can be asked about: one for each of its members that has a `key`. */
export function askingKeysOf({ route, keys }: Call): Key[] {
  return route.keyIndexes.filter((index) => index >= 0).map((index) => keys![index]);
}

function find<T extends Keyed>({ byKey, byStart }: Table<T>, only: EntryFilter | undefined): T[] {
  return only ? ([byKey.get(only.key) ?? [], ...(byStart?.get(only.start) ?? [])].flat() as T[]) : [...byKey.values()];
}

/**
 * Drops results, and makes the work in flight unusable: it is neither stored nor joined. With `inTurn`, the next call for its key
 * waits for it to end, so that the two do not run at once.
 */
export function forgetResults(lane: Flights, only: EntryFilter | undefined, inTurn: boolean): void {
  const { results } = lane;
  for (const flight of find(lane, only)) {
    flight.asOf = NOT_REUSABLE;
    if (!inTurn) lane.remove(flight);
  }
  if (!results) return;
  for (const entry of find(results, only)) results.remove(entry);
  results.invalidations.count++;
  results.invalidations.touch();
}

/** Drops all that it remembers, or what came from the calls with one key. */
export function resetResults(lane: Flights, only: { key: Key } | undefined): void {
  const { results } = lane;
  for (const flight of find(lane, undefined))
    if (!only || askingKeysOf(flight.leader.call).includes(only.key)) lane.remove(flight);
  for (const entry of results ? find(results, undefined) : [])
    if (!only || entry.callKeys!.includes(only.key)) results!.remove(entry);
}
