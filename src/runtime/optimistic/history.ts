import { writerOf, type Watched } from './body-writes';

/** One thing that calls can change: a property, a signal, or an item's place in a collection. */
export interface Changeable {
  read(): unknown;
  write(value: unknown): void;
  /** Its last change has ended. */
  close(): void;
}

interface Change {
  /** The id of its call. */
  readonly order: number;
  value: unknown;
}

/**
 * The unconfirmed changes to one slot, whichever calls made them. The slot shows the newest whose call is unsettled or has
 * succeeded, and otherwise what it had before them all. If anyone else writes it, that stands.
 */
export class History implements Watched {
  /** Set when somebody is known to have written the slot, which may have been with the very value that shows. */
  isOverwritten = true;
  /** Oldest first. */
  private readonly changes: Change[] = [];
  /** What the slot goes back to with none of them. */
  private base: unknown;
  /** The base has replaced the changes of the calls up to this one. */
  private floor = 0;
  private shown: unknown;
  private open = 0;

  constructor(private readonly target: Changeable) {}

  /** Puts a value beneath those of newer calls. Returns the function that ends the change, as kept or as undone. */
  add(order: number, value: unknown): (isKept: boolean) => void {
    const { changes } = this;
    const change = { order, value };
    const end = (isKept: boolean): void => this.end(change, isKept);
    this.open++;
    try {
      this.catchUp();
      if (order <= this.floor) return end;
      const newer = changes.findIndex((other) => other.order > order);
      if (newer < 0) change.value = this.show(value);
      changes.splice(newer < 0 ? changes.length : newer, 0, change);
    } catch (error) {
      end(false);
      throw error;
    }
    return end;
  }

  /** What the body of a call has written goes beneath newer calls' changes. If anyone else has written, no change so far is undone. */
  catchUp(): void {
    if (!this.open || !this.isWritten()) return;
    const { changes } = this;
    const order = writerOf(this);
    if (!order) return this.rebase(changes.length, (this.shown = this.target.read()));
    if (order > this.floor) {
      this.rebase(changes.filter((change) => change.order <= order).length, (this.shown = this.target.read()));
      // Its `confirm` may still follow.
      this.floor = order - 1;
      if (!changes.length) return;
    }
    this.showNewest();
  }

  private end(change: Change, isKept: boolean): void {
    const { changes } = this;
    try {
      this.catchUp();
      const index = changes.indexOf(change);
      if (index < 0) return;
      if (isKept) return this.rebase(index + 1, change.value);
      changes.splice(index, 1);
      if (index === changes.length) this.showNewest();
    } finally {
      if (!--this.open) this.target.close();
    }
  }

  private isWritten(): boolean {
    return this.isOverwritten || !Object.is(this.target.read(), this.shown);
  }

  /** Makes a value the base, in the place of so many of the oldest changes. */
  private rebase(count: number, value: unknown): void {
    this.floor = this.changes.splice(0, count).pop()?.order ?? this.floor;
    this.base = value;
    this.isOverwritten = false;
  }

  private showNewest(): void {
    const { changes } = this;
    this.show(changes.length ? changes[changes.length - 1].value : this.base);
  }

  /** Returns the value as it was stored, which may be an observable copy. */
  private show(value: unknown): unknown {
    this.target.write(value);
    this.isOverwritten = false;
    return (this.shown = this.target.read());
  }
}
