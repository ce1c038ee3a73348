import { nextMoment } from '../engine/moments';
import { keyFor } from '../engine/route';
import { actApart } from '../reactive/act';
import { dropResults, forgetResults } from '../reads/forget-results';
import { sharingLanesOf, type FoundLane } from '../reads/lanes';
import { hasLoggedOut } from '../reads/leaving';
import { selectOne, withInner } from '../selection/select';
import type { Ledger } from '../state/ledger';
import { targetStateOf } from '../state/target';
import { misuse } from '../support/errors';
import { anArray, check } from '../support/options';
import { startsOf } from '../support/table';
import type { ArgumentsOf, HasMember, MemberValue, Outcome, PrivateName, ResultOf, WrappedFunction } from './types';

/** The member's topmost cache, and all of its policies that remember calls. */
function cacheOf(
  where: string,
  target: object,
  args: unknown[],
): { cache: FoundLane; all: FoundLane[]; ledgers: Ledger[]; instance: object; rest: unknown[] } {
  const selection = selectOne(where, target, args);
  const all = sharingLanesOf(selection);
  const cache = all.find(({ lane }) => lane.results) ?? misuse(where, `${selection.named[0].label} has no @cache`);
  return { cache, all, ledgers: selection.named.flatMap(withInner), instance: selection.state.target, rest: selection.rest };
}

/**
 * Gives the result that `@cache` has for these arguments, or `undefined`. It loads nothing, and is observable.
 *
 * Watch out: an entry that passes its `ttl` notifies no observer, so the screen keeps it until the next render.
 *
 * @example
 * const title = peek(vm, 'load', 7)?.title;
 */
export function peek<F extends WrappedFunction>(wrapped: F, ...args: Parameters<F>): Outcome<ReturnType<F>> | undefined;
export function peek(target: object, name: PrivateName, ...args: unknown[]): unknown;
export function peek<M extends MemberValue>(target: object, member: M, ...args: ArgumentsOf<M>): ResultOf<M> | undefined;
export function peek<T extends HasMember<K>, K extends keyof T>(
  target: T,
  name: K,
  ...args: unknown[]
): ResultOf<T[K]> | undefined;
export function peek(target: object, ...args: unknown[]): unknown {
  const { cache, instance, rest } = cacheOf('peek', target, args);
  return cache.lane.results!.peek(keyFor(cache.layer, instance, rest, cache.label));
}

/**
 * Stores a result in a member's `@cache`, as if a call with these arguments had brought it. It wins over a load in flight.
 *
 * Watch out: the arguments go in an array, unlike those of `peek` and `invalidate`.
 *
 * @example
 * for (const book of await api.search('Dune')) prime(vm, 'load', [book.id], book);
 */
export function prime<F extends WrappedFunction>(wrapped: F, args: Parameters<F>, value: Outcome<ReturnType<F>>): void;
export function prime(target: object, name: PrivateName, args: unknown[], value: unknown): void;
export function prime<M extends MemberValue>(target: object, member: M, args: ArgumentsOf<M>, value: ResultOf<M>): void;
// By name the value is unchecked, since the compiler cannot look into a member of `this`. Pass the member itself to have it checked.
export function prime<T extends HasMember<K>, K extends keyof T>(target: T, name: K, args: unknown[], value: unknown): void;
export function prime(target: object, ...given: unknown[]): void {
  const { cache, all, ledgers, instance, rest } = cacheOf('prime', target, given);
  const [args, value] = rest as [unknown[], unknown];
  check('prime', 'the arguments', args, anArray);
  if (rest.length < 2) misuse('prime', 'give the value after the array of arguments');
  actApart(() => {
    const callKeys = ledgers.flatMap(({ member, label }) => {
      const layer = member.layers.find(({ key }) => key);
      return layer ? [keyFor(layer, instance, args, label)] : [];
    });
    for (const { lane, layer, label } of all) dropResults(lane, { key: keyFor(layer, instance, args, label) }, false);
    const key = keyFor(cache.layer, instance, args, cache.label);
    // A page of a user who has logged out is priming. The next user must not get that value, nor the old one, which may be stale.
    if (cache.layer.classLane && hasLoggedOut(targetStateOf(instance))) return forgetResults(cache.lane, { key }, false);
    cache.lane.prime!({ key, callKeys, starts: startsOf(args), asOf: nextMoment() }, value, instance);
  });
}
