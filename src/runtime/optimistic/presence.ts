import { isSameList } from '../support/values';
import type { Sequence, Spot } from './collections';
import { History, type Slot } from './history';

/** What can be changed of one item. The values of its history are the spots that it takes: none if it is absent. */
export class Presence implements Slot {
  readonly history: History = new History(this);
  private taken: Spot[] = [];
  private readonly held = new Set<Spot>();
  /** The objects that have stood for the item: MobX stores an observable copy of a plain one, and a load brings a new one. */
  private readonly names: unknown[] = [];

  constructor(
    private readonly sequence: Sequence,
    public item: unknown,
  ) {
    this.rename(item);
  }

  read(): Spot[] {
    const now = this.sequence.spotsOf(this);
    return isSameList(now, this.taken) ? this.taken : (this.taken = now.map((spot) => this.hold(spot)));
  }

  write(wanted: unknown): void {
    this.rename(this.sequence.move(this.item, this.read(), wanted as Spot[]));
  }

  close(): void {
    this.sequence.release(this.names, this.held);
  }

  /** Makes a spot for it: in front of the item at `place`, or right after another spot, or else last. */
  newSpot(value: unknown, place: number | Spot | undefined): Spot[] {
    return [this.sequence.insert(this.hold({ item: this.item, value, isTaken: false }), place)];
  }

  rename(item: unknown): void {
    if (!this.names.includes(item)) this.names.push(item);
    this.sequence.presences.set((this.item = item), this);
  }

  private hold(spot: Spot): Spot {
    this.held.add(spot);
    spot.isHeld = true;
    return spot;
  }
}
