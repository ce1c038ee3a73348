import { Watchable } from '../../reactive/cells';
import type { Read } from '../../reads/read';
import { noop } from '../../support/values';

/** Tells a list's `Read` when the list gains its first observer, and loses its last. */
export class Observers extends Watchable {
  constructor(private readonly list: Read) {
    super();
    // A list that has never had an observer is read in some other way, as by a template, and so counts as in use.
    list.isInUse = true;
  }

  override onUnwatched(): void {
    this.list.isInUse = false;
  }

  /** Call it whenever the app reads a part of the list. */
  noteRead(): void {
    const hadNone = !this.cells;
    this.read(noop);
    if (hadNone && this.cells) this.list.use();
  }
}
