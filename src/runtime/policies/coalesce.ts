import { policyDecorator } from '../decorating/policy-decorator';
import type {
  AnyArguments,
  AnyInstance,
  ArgumentsCallback,
  InstanceOf,
  PlainPolicy,
  PolicyOptions,
  Wrappable,
  Wrapped,
} from '../decorating/types';
import { Flights } from './parts/flights';

/** The options of `@coalesce`. `T` is the instance, and `A` the member's arguments. */
export type CoalesceOptions<T = AnyInstance, A extends unknown[] = AnyArguments> = PolicyOptions<T, A>;

export interface Coalesce extends PlainPolicy {
  <F extends Wrappable>(fn: F, key: ArgumentsCallback<InstanceOf<F>, Parameters<F>>): Wrapped<F>;
}

/**
 * Lets calls with equal arguments share one run while it is in flight. Nothing is kept afterwards; `@cache` does that.
 *
 * Watch out: do not use it for a write that sets a value. Of the calls a, b, a, the last shares the first one's request, so the
 * server ends with b.
 *
 * >```ts
 * >@coalesce()
 * >async load(id: number) { return api.book(id); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const load = coalesce((id: number) => api.book(id));
 */
export const coalesce = policyDecorator<unknown, Coalesce>({
  name: 'coalesce',
  shorthand: 'key',
  rules: {},
  traits: () => ({ comparesCalls: true }),
  open: () => new Flights(),
});
