import { isSameList } from '../support/values';
import type { CollectionOrder, Position } from './collections';
import { History, type Changeable } from './history';

/** What can be changed of one item. The values of its history are the positions that it takes: none if it is absent. */
export class CollectionItem implements Changeable {
  readonly history: History = new History(this);
  private taken: Position[] = [];
  private readonly held = new Set<Position>();
  /** The objects that have stood for the item: MobX stores an observable copy of a plain one, and a load brings a new one. */
  private readonly names: unknown[] = [];

  constructor(
    private readonly collectionOrder: CollectionOrder,
    public item: unknown,
  ) {
    this.rename(item);
  }

  read(): Position[] {
    const now = this.collectionOrder.positionsOf(this);
    return isSameList(now, this.taken) ? this.taken : (this.taken = now.map((position) => this.hold(position)));
  }

  write(wanted: unknown): void {
    this.rename(this.collectionOrder.move(this.item, this.read(), wanted as Position[]));
  }

  close(): void {
    this.collectionOrder.release(this.names, this.held);
  }

  /** Makes a position for it: in front of the item at `place`, or right after another position, or else last. */
  newPosition(value: unknown, place: number | Position | undefined): Position[] {
    return [this.collectionOrder.insert(this.hold({ item: this.item, value, isTaken: false }), place)];
  }

  rename(item: unknown): void {
    if (!this.names.includes(item)) this.names.push(item);
    this.collectionOrder.changedItems.set((this.item = item), this);
  }

  private hold(position: Position): Position {
    this.held.add(position);
    position.isHeld = true;
    return position;
  }
}
