import { isSameList } from '../support/values';
import type { CollectionOrder, Position } from './collections';
import { History, type Changeable } from './history';

/**
 * One item of an array or `Set`, or one key of a `Map`, while calls add, remove or set it. Each value in its undo history is a
 * list of the positions that the item occupies: none if it is absent, and several if an array has it more than once.
 */
export class CollectionItem implements Changeable {
  readonly history: History = new History(this);
  /**
   * Whether the app has changed the other rows so much, while this item was removed, that the collection may now be another list,
   * such as another shelf's. A rollback of the removal then warns.
   */
  isInDoubt = false;
  /** The last result of `get`. The same array is returned until the positions change, as the history compares by identity. */
  private occupied: Position[] = [];
  /** Every position that the item has had or been given since its first pending change, since a rollback may return it to any. */
  private readonly reserved = new Set<Position>();
  /**
   * Every object that has represented this item: MobX stores an observable copy of a plain object, and a load brings a new copy
   * of a row. A later call may name the item by any of them.
   */
  private readonly aliases: unknown[] = [];

  constructor(
    private readonly collectionOrder: CollectionOrder,
    public item: unknown,
  ) {
    this.representBy(item);
  }

  get(): Position[] {
    const now = this.collectionOrder.positionsOf(this);
    return isSameList(now, this.occupied) ? this.occupied : (this.occupied = now.map((position) => this.reserve(position)));
  }

  set(wanted: unknown): void {
    this.representBy(this.collectionOrder.move(this.item, this.get(), wanted as Position[]));
  }

  close(): void {
    this.collectionOrder.release(this.aliases, this.reserved);
  }

  /**
   * Makes a position for the item, without moving the item there yet, and returns it as a list of one, for the undo history.
   * `place` is an index in the collection, or a position to come right after; with no `place`, the new position is last.
   */
  newPosition(value: unknown, place: number | Position | undefined): Position[] {
    return [this.collectionOrder.insert(this.reserve({ item: this.item, value, isOccupied: false }), place)];
  }

  /** From now on, this object represents the item in the collection. */
  representBy(item: unknown): void {
    if (!this.aliases.includes(item)) this.aliases.push(item);
    this.collectionOrder.changedItems.set((this.item = item), this);
  }

  private reserve(position: Position): Position {
    this.reserved.add(position);
    position.isReserved = true;
    return position;
  }
}
