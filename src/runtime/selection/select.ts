import type { Call } from '../engine/call';
import { wrappedFunctions } from '../engine/stack';
import { treeOf } from '../state/family';
import type { Ledger } from '../state/ledger';
import { labelOf, type MemberName } from '../state/member';
import type { Tally } from '../state/tally';
import { targetStateOf, type TargetState } from '../state/target';
import { misuse } from '../support/errors';
import { keyOf, type Key } from '../support/keys';
import { isFunction, isObject, show, type AnyFunction } from '../support/values';

/** What the leading `target, name` arguments of a public function point at. */
export interface Selection {
  state: TargetState;
  /** Each named member, followed by those it overrides; undefined for the whole target. */
  named: Ledger[] | undefined;
  /** The arguments that follow. */
  rest: unknown[];
}

export function select(where: string, target: unknown, args: unknown[]): Selection {
  if (!isObject(target)) return misuse(where, `the target must be an object or a wrapped function, not ${show(target)}`);
  const state = targetStateOf(target);
  const ledger = isFunction(target) && wrappedFunctions.get(state.target as AnyFunction)?.ledger;
  if (ledger) return { state: ledger.owner, named: [ledger], rest: args };

  const name = args[0];
  state.adoptFields();
  if (name === undefined) {
    if (isFunction(target) && !state.members.length)
      misuse(where, 'this function is not wrapped; for a member, pass the target and the name');
    if (args[1] !== undefined) misuse(where, 'a key needs a member name');
    return { state, named: undefined, rest: [] };
  }
  const named = Array.isArray(name) ? name.flatMap((each) => ledgersNamed(where, state, each)) : ledgersNamed(where, state, name);
  return { state, named, rest: args.slice(1) };
}

/** The name of a member, given that or the member itself. */
export function nameOf(where: string, { target, members }: TargetState, given: unknown): MemberName {
  if (!isObject(given)) return given as MemberName;
  const member =
    members.find((each) => each.is?.(target, given)) ?? members.find(({ name }) => Reflect.get(target, name) === given);
  return (
    member?.name ?? misuse(where, `${(isFunction(given) && given.name) || show(given)} is not a decorated member of this target`)
  );
}

function ledgersNamed(where: string, state: TargetState, given: unknown): Ledger[] {
  const name = nameOf(where, state, given);
  const named = state.members.filter((member) => member.name === name).map((member) => state.ledgerOf(member));
  return named.length ? named : misuse(where, `${labelOf(state.target, name)} is not a decorated member`);
}

/** `select`, for a function that is about one member. */
export function selectOne(where: string, target: unknown, args: unknown[]): Selection & { named: Ledger[] } {
  const { state, named, rest } = select(where, target, args);
  if (!named || (rest !== args && Array.isArray(args[0]))) misuse(where, 'give the name of a member');
  return { state, named, rest };
}

/** A member's ledger, followed by those of the wrapped functions beneath it. */
export function withInner(ledger: Ledger): Ledger[] {
  const { member, owner } = ledger;
  const inner = wrappedFunctions.get(member.innerOf?.(owner.target) as AnyFunction);
  return inner ? [ledger, ...withInner(inner.ledger)] : [ledger];
}

function hasKey(ledger: Ledger): boolean {
  return withInner(ledger).some(({ member }) => member.layers.some((layer) => layer.key));
}

/** The ledger whose state is shown for a member. Asked by key, an override with no `key` stands back for the method that has one. */
export function shownLedgerOf({ named }: { named: Ledger[] }, only: { key: Key } | undefined): Ledger {
  return only ? named.find(hasKey)! : named[0];
}

/** The key that was asked for, if one was. */
export function selectKey(where: string, { named, rest }: Selection): { key: Key } | undefined {
  // A wrapped function stands in for the name too, but the key may keep its place.
  const [given = rest[1]] = rest;
  if (!named || given === undefined) return undefined;
  for (const { label } of named) {
    if (!named.some((ledger) => ledger.label === label && hasKey(ledger)))
      misuse(where, `${label} has no \`key\` option, so it cannot be asked by key`);
  }
  return { key: keyOf(given, named[0]?.label ?? where) };
}

/** Reads from a member's ledger, or from that of the key which was asked for. */
export function readSelected<T>(ledger: Ledger, only: { key: Key } | undefined, get: (tally: Tally) => T): T {
  return only ? ledger.readKey(only.key, get) : ledger.read(get);
}

export function ledgersIn(states: TargetState[]): Ledger[] {
  return states.flatMap((state) => {
    const ledgers: Ledger[] = [];
    for (let ledger = state.firstLedger; ledger; ledger = ledger.next) ledgers.push(ledger);
    return ledgers.reverse();
  });
}

/** The tallies that there are for what was selected: none is made for a member or key that has had no call. */
export function talliesOf({ state, named }: Selection, only: { key: Key } | undefined): Tally[] {
  const ledgers = named ?? ledgersIn(treeOf(state));
  return only ? ledgers.flatMap((ledger) => ledger.keys?.get(only.key) ?? []) : ledgers;
}

/** The unsettled calls as they are now, so that those which hooks and abort handlers make meanwhile are left alone. */
export function callsIn(tallies: Tally[]): Call[] {
  return tallies.flatMap((tally) => tally.unsettled.toArray().map((place) => place.call));
}

/** The calls that cancelling the whole target reaches. */
export function callsInTree(root: TargetState): Call[] {
  const tree = treeOf(root);
  const calls = callsIn(ledgersIn(tree));
  for (const { family } of tree) family?.formerChildrensCalls?.forEach((call) => calls.push(call));
  return calls;
}
