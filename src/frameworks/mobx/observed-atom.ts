import { autorun, createAtom } from 'mobx';

/**
 * A MobX atom that calls `onChange(true)` when it gains its first observer, and `onChange(false)` when it loses its last. A plain
 * atom stays silent if only a computed value reads it, while no reaction is running. This one reports that too, a microtask
 * later.
 */
export class ObservedAtom {
  isObserved = false;
  #isProbing = false;
  readonly #atom;

  constructor(name: string, onChange: (isObserved: boolean) => void) {
    const set = (isObserved: boolean) => (): void => onChange((this.isObserved = isObserved));
    this.#atom = createAtom(name, set(true), set(false));
  }

  reportObserved(): void {
    this.#atom.reportObserved();
    if (this.isObserved || this.#isProbing) return;
    // MobX calls an atom's hooks only if a running reaction has read the atom, not if only a computed value has. So read it in a
    // short-lived `autorun`. MobX then reports the atom as observed, and as unobserved again unless something else still
    // observes it.
    this.#isProbing = true;
    void Promise.resolve().then(() => {
      if (!this.isObserved) autorun(() => this.#atom.reportObserved())();
      this.#isProbing = false;
    });
  }

  reportChanged(): void {
    this.#atom.reportChanged();
  }
}
