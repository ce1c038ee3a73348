import { Watchable } from '../../reactive/cells';
import { noop } from '../../support/values';

/** Knows whether the rows of a list have observers. */
export class Audience extends Watchable {
  /** Whether the last has left. A list that has never had one is read in some other way, and so counts as in use. */
  hasLeft = false;

  override onUnwatched(): void {
    this.hasLeft = true;
  }

  /** Call it at each read. Returns whether that is by a first observer. */
  admit(): boolean {
    const wasEmpty = !this.cells;
    this.read(noop);
    if (this.cells) this.hasLeft = false;
    return wasEmpty && !!this.cells;
  }
}
