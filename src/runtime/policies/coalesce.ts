import { policyDecorator } from '../decorating/policy-decorator';
import type { ArgumentsCallback, InstanceOf, PlainPolicy, Wrappable, Wrapped } from '../decorating/types';
import { Flights } from './parts/flights';

export interface Coalesce extends PlainPolicy {
  <F extends Wrappable>(fn: F, key: ArgumentsCallback<InstanceOf<F>, Parameters<F>>): Wrapped<F>;
}

/** Equal calls in flight share one execution. */
export const coalesce = policyDecorator<unknown, Coalesce>({
  name: 'coalesce',
  shorthand: 'key',
  rules: {},
  traits: () => ({ comparesCalls: true }),
  open: () => new Flights(),
});
