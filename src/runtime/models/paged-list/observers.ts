import { Watchable } from '../../reactive/cells';
import type { Read } from '../../reads/read';
import { noop } from '../../support/values';

/** Tells a list's `Read` when the list gains its first observer, and loses its last. */
export class Observers extends Watchable {
  constructor(private readonly list: Read) {
    super();
    // A list counts as in use until its last observer leaves. One that never gets an observer may still be shown, as by a
    // template that only reads it.
    list.isInUse = true;
  }

  override onUnwatched(): void {
    this.list.isInUse = false;
  }

  /**
   * Call it whenever the app reads a part of the list. If an observer is reading, and is the first, the list is in use again, and
   * makes any load that it owes.
   */
  noteRead(): void {
    const hadNone = !this.cells;
    this.read(noop);
    if (hadNone && this.cells) this.list.use();
  }
}
