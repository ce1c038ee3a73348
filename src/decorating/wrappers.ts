import type { AnyFunction } from '../support/values';
import { startCall } from '../engine/call';
import type { Layer, Member, MemberName } from '../state/member';
import { ownerOf } from '../state/target';
import { Route } from '../engine/route';
import { wrappedFunctions } from '../api/select';
import { disguise } from './disguise';

/**
 * Makes a tracked function. Wrapping one that is tracked already makes a single stack of both, whose calls count in each.
 * It is its own target, unless it is to be the member `name` of `target`.
 */
export function wrap(
  fn: AnyFunction,
  layer: Layer,
  target?: object,
  name: MemberName = fn.name || 'anonymous',
): (...args: unknown[]) => Promise<unknown> {
  function wrapped(this: unknown, ...args: unknown[]): Promise<unknown> {
    return startCall(route, this, args);
  }

  disguise(wrapped, fn);
  const inner = wrappedFunctions.get(fn);
  const member: Member = { name, layers: [layer], innerOf: () => inner?.tracker };
  const route = new Route(ownerOf(target ?? wrapped).trackerOf(member), inner?.body ?? fn, true);
  wrappedFunctions.set(wrapped, route);
  return wrapped;
}
