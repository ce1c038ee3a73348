import { autorun, createAtom } from 'mobx';

/** An atom that is sure to tell when it gains its first observer, and when it has none after a read. */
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
    // MobX tells only of an atom that a running reaction has read, not a computed value alone. A brief reaction sees to that.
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
