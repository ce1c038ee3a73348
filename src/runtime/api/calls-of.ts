import { CallListing } from '../selection/call-listing';
import type { CallView } from '../selection/call-view';
import { ledgersIn, readSelected, select, selectKey, talliesOf } from '../selection/select';
import { Family } from '../state/family';
import type { Tally } from '../state/tally';
import type { TargetState } from '../state/target';
import { hasCalls } from '../state/view';
import { entryOf } from '../support/values';
import type { ArgumentsOf, HasMember, MemberValue, Misnamed, PrivateName, WrappedFunction } from './types';

type Calls<A extends unknown[] = unknown[]> = readonly CallView<Readonly<A>>[];

export interface CallLister extends Misnamed<Calls> {
  <F extends WrappedFunction>(wrapped: F, key?: unknown): Calls<Parameters<F>>;
  (target: object, members?: PrivateName | readonly (PrivateName | MemberValue)[], key?: unknown): Calls;
  <M extends MemberValue>(target: object, member: M, key?: unknown): Calls<ArgumentsOf<M>>;
  <T extends HasMember<K>, K extends keyof T>(target: T, name: K, key?: unknown): Calls<ArgumentsOf<T[K]>>;
  <T extends HasMember<K>, K extends keyof T>(
    target: T,
    names: undefined | readonly (K | PrivateName | MemberValue)[],
    key?: unknown,
  ): Calls;
}

const NONE: Calls = /* @__PURE__ */ Object.freeze([]);
/** For each target that has been listed whole: a number that rises when a call comes or goes beneath it. */
const versions = new WeakMap<TargetState, number>();

/** The array that was last returned for one selection, and the version of the calls that it shows. */
interface LastList {
  readonly listing: CallListing;
  version: unknown;
  calls: Calls;
}

/** By the whole target, or else by the first selected member or key that has calls; and then by the members' names. */
const lists = new WeakMap<TargetState | Tally, Map<string, LastList>>();

function noteCallsChange(changed: TargetState): void {
  for (let state: TargetState | undefined = changed; state; state = state.family?.parent) {
    if (!versions.has(state)) continue;
    versions.set(state, versions.get(state)! + 1);
    state.touch();
  }
}

function versionOf(state: TargetState): number {
  Family.of(state);
  Family.onCallsChange = noteCallsChange;
  return entryOf(versions, state, () => 0);
}

/** Ids only rise, so the same count and the same newest call mean the same calls. */
function versionOfTally({ calls, unsettled }: Tally): string {
  let place = unsettled.last;
  while (place && place.call.origin !== 'app') place = place.previous;
  return `${calls} ${place?.call.id}`;
}

/** The targets whose calls make this one busy: not those that it owns but that are being disposed. */
function busyIn(root: TargetState): TargetState[] {
  const states = [root];
  for (const { family } of states)
    family?.children.forEach((child) => child.calls && !child.family!.onClosed && states.push(child));
  return states;
}

/**
 * Lists the unsettled calls of a target, some of its members or one key, oldest first. Each is a live view with `args`, `status`,
 * `progress` and `cancel()`.
 *
 * Watch out: a call leaves the list when it settles, so keep failed uploads in a list of your own.
 *
 * @example
 * const waiting = callsOf(vm, 'save').filter((call) => call.status === 'queued');
 */
export const callsOf = ((target: object, ...args: unknown[]): Calls => {
  const selection = select('callsOf', target, args);
  const { state, named } = selection;
  const only = selectKey('callsOf', selection);
  const version = named ? named.map((ledger) => readSelected(ledger, only, versionOfTally)).join() : state.read(versionOf);
  const tallies = named && talliesOf(selection, only).filter(hasCalls);
  const home = tallies ? tallies[0] : hasCalls(state) && state;
  if (!home) return NONE;
  const byName = entryOf(lists, home, () => new Map<string, LastList>());
  const name = `${!only} ${named?.map(({ label }) => label)}`;
  const last = entryOf(byName, name, () => ({ listing: new CallListing(), version: undefined, calls: NONE }));
  if (last.version === version) return last.calls;
  const { listing } = last;
  const before = listing.newest;
  Object.assign(last, { version, calls: listing.update(tallies ?? ledgersIn(busyIn(state))) });
  const { newest } = listing;
  // Nobody may ask again, and the list would then keep its ended calls for good.
  if (newest !== before) newest?.afterSettling(() => listing.newest === newest && byName.delete(name));
  return last.calls;
}) as CallLister;
