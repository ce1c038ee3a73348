import type { Ledger } from '../state/ledger';
import type { Member } from '../state/member';
import { targetStateOf } from '../state/target';
import type { AnyFunction } from '../support/values';
import { isFlow } from './generator';
import { Route } from './route';

/** The stack of each function that a wrapper such as `limit(fn, 2)` has returned. */
export const wrappedFunctions = new WeakMap<AnyFunction, Stack>();

/** A function behind the layers of a field or a wrapper. If it is a wrapped one itself, their layers make one stack. */
export class Stack {
  readonly inner: Stack | undefined;
  readonly body: AnyFunction;
  readonly isFlow: boolean;
  #knownLedger: Ledger | undefined = undefined;
  #knownRoute: Route | undefined = undefined;

  constructor(
    private readonly member: Member,
    private readonly target: object,
    fn: AnyFunction,
  ) {
    this.inner = wrappedFunctions.get(fn);
    this.body = this.inner?.body ?? fn;
    this.isFlow = isFlow(this.body);
  }

  get ledger(): Ledger {
    return (this.#knownLedger ??= targetStateOf(this.target).ledgerOf(this.member));
  }

  get route(): Route {
    return (this.#knownRoute ??= Route.of(this.member, this.inner?.route));
  }
}
