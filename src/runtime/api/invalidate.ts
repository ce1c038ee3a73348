import { keyFor } from '../engine/route';
import { currentScope } from '../engine/run';
import { actApart } from '../reactive/act';
import { forgetResults, type EntryFilter } from '../reads/forget-results';
import { sharingLanesOf, type FoundLane } from '../reads/lanes';
import { loadCalls } from '../reads/loads';
import { readOf, readsIn } from '../reads/read';
import { select } from '../selection/select';
import { misuse } from '../support/errors';
import { lenientKeyOf } from '../support/keys';
import type { HasMember, MemberValue, PrivateName, WrappedFunction } from './types';

function filterFor({ layer, label }: FoundLane, instance: object, args: unknown[]): EntryFilter {
  const start = lenientKeyOf(args);
  try {
    return { start, key: keyFor(layer, instance, args, label) };
  } catch (error) {
    // A `key` function need not cope with only the first of its arguments.
    if (args.length >= (layer.key?.length ?? 0)) throw error;
    return { start, key: Symbol() };
  }
}

/**
 * Drops the cached entries whose arguments start with these, or all entries. One still in flight is neither stored nor joined.
 * With no name, the resources, lists and polls that the target is or owns also load again.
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
    for (const each of lanes) forgetResults(each.lane, rest.length ? filterFor(each, state.target, rest) : undefined, !named);
  });
}
