import { keyFor } from '../engine/route';
import { currentScope } from '../engine/run';
import { actApart } from '../reactive/act';
import { askingKeysOf, findEntries, forgetResults, type EntryFilter } from '../reads/forget-results';
import { sharingLanesOf, type FoundLane } from '../reads/lanes';
import { loadCalls } from '../reads/loads';
import { readOf, readsIn } from '../reads/read';
import { select, withInner, type Selection } from '../selection/select';
import { misuse } from '../support/errors';
import { lenientKeyOf } from '../support/keys';
import type { Keyed } from '../support/table';
import { isObject } from '../support/values';
import type { HasMember, MemberValue, PrivateName, WrappedFunction } from './types';

function filterFor({ layer, label }: FoundLane, instance: object, args: unknown[]): EntryFilter {
  const start = lenientKeyOf(args);
  try {
    return { start, key: keyFor(layer, instance, args, label) };
  } catch (error) {
    // A `key` function need not cope with only the first of its arguments, nor with an id in the place of a row.
    const mayBeKey = args.length === 1 && !isObject(args[0]);
    if (!mayBeKey && args.length >= (layer.key?.length ?? 0)) throw error;
    return { start, key: Symbol() };
  }
}

/** Finds entries by the arguments of their calls. If a lone argument finds none, it is taken as a key, as `cancel` and `reset` take it. */
function filtersFor(found: FoundLane, { state, named, rest: args }: Selection): EntryFilter[] {
  const { lane, layer } = found;
  const byArguments = filterFor(found, state.target, args);
  if (args.length > 1 || [lane, lane.results ?? lane].some((table) => findEntries<Keyed>(table, byArguments).length))
    return [byArguments];

  const key = lenientKeyOf(args);
  const keyed = named!.flatMap(withInner).flatMap(({ member }) => member.layers.find((each) => each.key) ?? []);
  const filters = keyed.includes(layer) ? [byArguments, { key }] : [byArguments];
  if (keyed.every((each) => each === layer)) return filters;
  // The `key` option is on another decorator, so the entries are filed under other keys.
  const flights = [...lane.byKey.values()].filter(({ leader }) => askingKeysOf(leader.call).includes(key));
  const results = [...(lane.results?.byKey.values() ?? [])].filter(({ callKeys }) => callKeys!.includes(key));
  return [...filters, ...[...flights, ...results].map((entry) => ({ key: entry.key }))];
}

/**
 * Drops a member's cached results: all, or those whose arguments start with these. With no name, it covers all that the target
 * owns, and its resources, lists and polls load again.
 *
 * Watch out: it does not call the member again, so `stateOf().value` stays as it is. A resource that shows a dropped entry
 * reloads.
 *
 * @example
 * invalidate(vm, 'load', 7); // the next vm.load(7) asks the server
 * invalidate(vm); // every cache and model of vm
 */
export function invalidate<F extends WrappedFunction>(wrapped: F, ...args: Partial<Parameters<F>>): void;
export function invalidate(target: object): void;
export function invalidate(target: object, member: PrivateName | MemberValue, ...args: unknown[]): void;
export function invalidate<T extends HasMember<K>, K extends keyof T>(target: T, name: K, ...args: unknown[]): void;
export function invalidate(target: object, ...args: unknown[]): void {
  const selection = select('invalidate', target, args);
  const { state, named, rest } = selection;
  const lanes = sharingLanesOf(selection);
  if (named?.length && !lanes.length) misuse('invalidate', `${named[0].label} has no @cache`);
  // A loader or a poll that invalidates its own owner would otherwise never stop.
  const run = currentScope()?.run;
  const asking = run ? loadCalls.all([run]).map(readOf) : [];
  actApart(() => {
    if (!named) for (const read of readsIn(state)) if (!asking.includes(read)) read.invalidate();
    for (const each of lanes)
      for (const filter of rest.length ? filtersFor(each, selection) : [undefined]) forgetResults(each.lane, filter, !named);
  });
}
