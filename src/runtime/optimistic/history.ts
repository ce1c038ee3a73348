import { assigningCallId, type Watched } from './body-assignments';

/** One thing that calls can change: a property, a signal, or an item's place in a collection. */
export interface Changeable {
  get(): unknown;
  set(value: unknown): void;
  /** Called when no unsettled call has a change of this thing any more, so that listeners and records can be dropped. */
  close(): void;
}

interface PendingChange {
  /** The id of the call that made the change. A newer call has a higher id. */
  readonly callId: number;
  value: unknown;
}

/**
 * The undo history of one property; a signal or an item of a collection works the same way. The property shows the newest
 * change whose call has not failed. Say a title is A, and two calls set it to B and then to C. If the second call fails, B shows;
 * if both fail, in either order, A does. If the app assigns the title itself meanwhile, that value stands, and no rollback undoes it.
 */
export class History implements Watched {
  /**
   * Whether the next check is to take the property's current value for one that the app has assigned, even if it equals `shown`.
   * Comparing values would miss the app's assigning `liked = true` while an optimistic `true` shows. It starts as true, so that
   * the first change reads the property's value as the base.
   */
  isOverwritten = true;
  /** The changes that may still show or be rolled back, sorted by call id, oldest first. */
  private readonly changes: PendingChange[] = [];
  /** The value that the property goes back to if all of `changes` are rolled back. */
  private base: unknown;
  /**
   * Changes by calls with this id or a lower one are ignored, because `base` is newer than they are. For example, if call 2 has
   * succeeded, the later `confirm` of call 1 must not overwrite the value of call 2.
   */
  private obsoleteUpToId = 0;
  /** The value that the property had when this history last set or checked it. */
  private shown: unknown;
  /** How many changes have not ended yet, counting those that have been discarded from `changes`. */
  private openCount = 0;

  constructor(private readonly changeable: Changeable) {}

  /**
   * Records a call's change, and shows the value unless a newer call has changed the property too. The change is ignored if it is
   * older than `base`. Returns the function that ends the change, by keeping it or by rolling it back.
   */
  add(callId: number, value: unknown): (isKept: boolean) => void {
    const { changes } = this;
    const change = { callId, value };
    const end = (isKept: boolean): void => this.end(change, isKept);
    this.openCount++;
    try {
      this.detectAssignments();
      if (callId <= this.obsoleteUpToId) return end;
      const newer = changes.findIndex((other) => other.callId > callId);
      if (newer < 0) change.value = this.show(value);
      changes.splice(newer < 0 ? changes.length : newer, 0, change);
    } catch (error) {
      end(false);
      throw error;
    }
    return end;
  }

  /**
   * Checks whether the app has assigned to the property, and if so makes the assigned value the base. If a write's own body
   * assigned it, the changes of newer calls still show on top. If other code did, its value stands, and no change so far is
   * rolled back.
   */
  detectAssignments(): void {
    if (!this.openCount || !this.wasAssigned()) return;
    const { changes } = this;
    const callId = assigningCallId(this);
    if (!callId) return this.rebase(changes.length, (this.shown = this.changeable.get()));
    if (callId > this.obsoleteUpToId) {
      this.rebase(changes.filter((change) => change.callId <= callId).length, (this.shown = this.changeable.get()));
      // One less than the call's own id, so that a change which this call's `confirm` makes later is still accepted.
      this.obsoleteUpToId = callId - 1;
      if (!changes.length) return;
    }
    this.showNewest();
  }

  private end(change: PendingChange, isKept: boolean): void {
    const { changes } = this;
    try {
      this.detectAssignments();
      const index = changes.indexOf(change);
      if (index < 0) return;
      if (isKept) return this.rebase(index + 1, change.value);
      changes.splice(index, 1);
      if (index === changes.length) this.showNewest();
    } finally {
      if (!--this.openCount) this.changeable.close();
    }
  }

  private wasAssigned(): boolean {
    // Get the value first: for an item of a collection, that may set `isOverwritten`.
    return !Object.is(this.changeable.get(), this.shown) || this.isOverwritten;
  }

  /** Makes `value` the base, and discards the `count` oldest changes, which can then neither show nor be rolled back. */
  private rebase(count: number, value: unknown): void {
    this.obsoleteUpToId = this.changes.splice(0, count).pop()?.callId ?? this.obsoleteUpToId;
    this.base = value;
    this.isOverwritten = false;
  }

  private showNewest(): void {
    const { changes } = this;
    this.show(changes.length ? changes[changes.length - 1].value : this.base);
  }

  /**
   * Assigns a value to the property. Returns what the property then holds, since MobX stores an observable copy of a plain object.
   */
  private show(value: unknown): unknown {
    this.changeable.set(value);
    this.isOverwritten = false;
    return (this.shown = this.changeable.get());
  }
}
