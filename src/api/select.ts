import { misuse } from '../support/errors';
import { keyOf, type Key } from '../support/keys';
import { isFunction, isObject, show, type AnyFunction } from '../support/values';
import { labelOf, type MemberName } from '../state/member';
import { ownerOf, type Owner } from '../state/target';
import { stepsOf, type Route } from '../engine/route';
import type { Tracker } from '../state/ledger';

/** The route of each function that a wrapper such as `limit(fn, 2)` has returned. */
export const wrappedFunctions = new WeakMap<AnyFunction, Route>();

/** What the leading `target, name` arguments of a public function point at. */
export interface Selection {
  owner: Owner;
  /** The named member, then those it overrides; undefined for the whole target. */
  named: Tracker[] | undefined;
  /** The arguments that follow. */
  rest: unknown[];
}

export function select(where: string, target: unknown, args: unknown[]): Selection {
  if (!isObject(target)) return misuse(where, `the target must be an object or a wrapped function, not ${show(target)}`);
  const tracker = isFunction(target) && wrappedFunctions.get(target)?.tracker;
  if (tracker) return { owner: tracker.owner, named: [tracker], rest: args };

  const owner = ownerOf(target);
  const name = args[0];
  owner.adoptFields();
  if (name === undefined) {
    if (isFunction(target) && !owner.members.length)
      misuse(where, 'this function is not wrapped; for a member, pass the target and the name');
    if (args[1] !== undefined) misuse(where, 'a key needs a member name');
    return { owner, named: undefined, rest: [] };
  }
  const named = owner.members.filter((member) => member.name === name).map((member) => owner.trackerOf(member));
  if (!named.length) misuse(where, `${labelOf(target, name as MemberName)} is not a decorated member`);
  return { owner, named, rest: args.slice(1) };
}

export function trackersOf({ owner, named }: Selection): Tracker[] {
  return named ?? owner.members.map((member) => owner.trackerOf(member));
}

/** The key that was asked for, if one was. */
export function selectKey(where: string, { named, rest }: Selection): { key: Key } | undefined {
  // A wrapped function stands in for the name too, but the key may keep its place.
  const [given = rest[1]] = rest;
  if (!named || given === undefined) return undefined;
  const { label } = named[0];
  if (!named.some((tracker) => stepsOf(tracker).some((step) => step.layer.key))) {
    misuse(where, `${label} has no \`key\` option, so it cannot be asked by key`);
  }
  return { key: keyOf(given, label) };
}
