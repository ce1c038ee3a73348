import { autorun, createAtom, type IAtom } from 'mobx';

/** An atom that is sure to call `onUnobserved` once nothing observes it, after the read that it is made for. */
export function observedAtom(name: string, onObserved: () => void, onUnobserved: () => void): IAtom {
  let isObserved = false;
  const atom = createAtom(name, () => ((isObserved = true), onObserved()), onUnobserved);
  // MobX says goodbye only to an atom that a running reaction has read, not a computed value alone. A brief one sees to that.
  void Promise.resolve().then(() => isObserved || autorun(() => atom.reportObserved())());
  return atom;
}
