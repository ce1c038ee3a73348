import { wrappedFunctions } from '../engine/stack';
import { actApart } from '../reactive/act';
import { select } from '../selection/select';
import { Family, isClosing } from '../state/family';
import { classInfoOf } from '../state/member';
import { isMet, type TargetState } from '../state/target';
import { DISPOSED } from '../support/causes';
import { misuse, safely } from '../support/errors';
import { hasMethod, isFunction, isObject, show } from '../support/values';
import { dispose } from './dispose';

/** Whether it is a plain function, and so neither a wrapped one, a progress group, nor a class with static members. */
function isDisposer(child: object): child is () => unknown {
  return isFunction(child) && !wrappedFunctions.has(child) && !isMet(child) && !classInfoOf(child).members.length;
}

function checkPlace(parent: TargetState, child: TargetState): void {
  if ((child.family?.parent ?? parent) !== parent) misuse('own', 'the child has another parent already');
  // A leaf cannot be an ancestor, which keeps the usual case constant in time.
  for (
    let above: TargetState | undefined = parent;
    above;
    above = child.family?.children.size ? above.family?.parent : undefined
  ) {
    if (above === child) misuse('own', 'a target cannot own itself, or one of its owners');
  }
}

/**
 * Makes `child` a part of `parent`, and returns `child`. Then `isBusy`, `cancel`, `handleErrors`, `drain` and `dispose` of the
 * parent cover it too. A child is a store, a model, or a function to call on disposal.
 *
 * Watch out: a child's own `dispose` method is not called. Own a function that calls it.
 *
 * @example
 * class ShelfPage {
 *   books = own(this, new PagedList<Book>());
 *
 *   constructor(socket: WebSocket) { own(this, () => socket.close()); }
 * }
 */
export function own<T extends object>(parent: object, child: T): T {
  const { state, named } = select('own', parent, []);
  if (named) misuse('own', 'a wrapped function stands for one member, and cannot be a parent');
  if (!isObject(child)) misuse('own', `the child must be a target or a disposer, not ${show(child)}`);
  if (isDisposer(child)) {
    if (isClosing(state)) actApart(() => safely(child));
    else Family.of(state).disposers.add(child);
    return child;
  }
  const owned = select('own', child, []).state;
  if (!owned.members.length && (hasMethod(child, 'then') || hasMethod(child, 'unsubscribe'))) {
    misuse('own', 'a promise or subscription is no target; pass a function that ends it');
  }
  if (owned.closedBy === DISPOSED || (isClosing(owned) && owned.family!.parent)) return child;
  checkPlace(state, owned);
  actApart(() => {
    Family.of(owned).attachTo(state);
    if (isClosing(state)) void dispose(child);
  });
  return child;
}
