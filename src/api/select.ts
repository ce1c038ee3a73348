import { wrappedFunctions } from '../engine/stack';
import type { Ledger } from '../state/ledger';
import { labelOf, type MemberName } from '../state/member';
import { targetStateOf, type TargetState } from '../state/target';
import { misuse } from '../support/errors';
import { keyOf, type Key } from '../support/keys';
import { isFunction, isObject, show, type AnyFunction } from '../support/values';

/** What the leading `target, name` arguments of a public function point at. */
export interface Selection {
  state: TargetState;
  /** The named member, then those it overrides; undefined for the whole target. */
  named: Ledger[] | undefined;
  /** The arguments that follow. */
  rest: unknown[];
}

export function select(where: string, target: unknown, args: unknown[]): Selection {
  if (!isObject(target)) return misuse(where, `the target must be an object or a wrapped function, not ${show(target)}`);
  const state = targetStateOf(target);
  const ledger = isFunction(target) && wrappedFunctions.get(state.target as AnyFunction)?.ledger;
  if (ledger) return { state: ledger.owner as TargetState, named: [ledger], rest: args };

  const name = args[0];
  state.adoptFields();
  if (name === undefined) {
    if (isFunction(target) && !state.members.length)
      misuse(where, 'this function is not wrapped; for a member, pass the target and the name');
    if (args[1] !== undefined) misuse(where, 'a key needs a member name');
    return { state, named: undefined, rest: [] };
  }
  const named = state.members.filter((member) => member.name === name).map((member) => state.ledgerOf(member));
  if (!named.length) misuse(where, `${labelOf(target, name as MemberName)} is not a decorated member`);
  return { state, named, rest: args.slice(1) };
}

/** A member's ledger, followed by those of the wrapped functions beneath it. */
export function withInner(ledger: Ledger): Ledger[] {
  const { member, owner } = ledger;
  const inner = wrappedFunctions.get(member.innerOf?.(owner.target) as AnyFunction);
  return inner ? [ledger, ...withInner(inner.ledger)] : [ledger];
}

/** The key that was asked for, if one was. */
export function selectKey(where: string, { named, rest }: Selection): { key: Key } | undefined {
  // A wrapped function stands in for the name too, but the key may keep its place.
  const [given = rest[1]] = rest;
  if (!named || given === undefined) return undefined;
  const { label } = named[0];
  if (!named.flatMap(withInner).some(({ member }) => member.layers.some((layer) => layer.key))) {
    misuse(where, `${label} has no \`key\` option, so it cannot be asked by key`);
  }
  return { key: keyOf(given, label) };
}

/** The ledgers that there are for what was selected: none is made for a member or key that has had no call. */
export function ledgersOf(where: string, selection: Selection): Ledger[] {
  const only = selectKey(where, selection);
  const ledgers = selection.named ?? selection.state.ledgers;
  return only ? ledgers.flatMap((ledger) => ledger.keys?.get(only.key) ?? []) : ledgers;
}
