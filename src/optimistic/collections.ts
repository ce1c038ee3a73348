import { entryOf, hasMethod, isSameList, rawOf } from '../support/values';
import { History } from './history';

/** A MobX array, `Set` or `Map` counts as one too. */
export type Collection = unknown[] | Set<unknown> | Map<unknown, unknown>;

export function kindOfCollection(value: unknown): 'array' | 'Set' | 'Map' | undefined {
  if (Array.isArray(value)) return 'array';
  if (!hasMethod(value, 'has') || !hasMethod(value, 'delete') || !hasMethod(value, 'entries')) return undefined;
  return hasMethod(value, 'add') ? 'Set' : hasMethod(value, 'set') ? 'Map' : undefined;
}

/** A place in a collection's order, for an item or for a key and its value. */
export interface Spot {
  item: unknown;
  value: unknown;
  isTaken: boolean;
  /** Whether a history may put its item back, so that it is kept although it is empty. */
  isHeld: boolean;
}

/** What can be changed of one item. The values of its history are the spots that it takes: none if it is absent. */
export interface Presence {
  readonly history: History;
  spots(): Spot[];
  /** Makes a spot for it: in front of the item at `index`, or right after another spot, or else last. */
  newSpot(value: unknown, place: number | Spot | undefined): Spot[];
}

const sequences = new WeakMap<object, Sequence>();

/** The order of a collection while calls change it, with a gap for each item that may come back. */
class Sequence {
  private spots: Spot[] = [];
  private readonly presences = new Map<unknown, Presence>();
  private readonly kind;

  constructor(private readonly collection: Collection) {
    this.kind = kindOfCollection(collection);
  }

  presenceOf(given: unknown): Presence {
    return entryOf(this.presences, given, () => {
      /** MobX stores an observable copy of a plain object. From then on that is the item, under either name. */
      let item = given;
      let taken: Spot[] = [];
      const held = new Set<Spot>();
      const hold = (spot: Spot): Spot => (held.add(spot), Object.assign(spot, { isHeld: true }));
      const spots = (): Spot[] => {
        const now = this.sync().filter((spot) => spot.isTaken && Object.is(spot.item, item));
        return isSameList(now, taken) ? taken : (taken = now.map(hold));
      };
      const history = new History({
        read: spots,
        write: (wanted) => {
          for (const spot of spots()) spot.isTaken = false;
          for (const spot of wanted as Spot[]) Object.assign(spot, { item, isTaken: true });
          this.store(item, wanted as Spot[]);
          item = (wanted as Spot[])[0]?.item ?? item;
          this.presences.set(item, presence);
        },
        close: () => {
          for (const spot of held) spot.isHeld = false;
          this.presences.delete(given);
          this.presences.delete(item);
          if (!this.presences.size) sequences.delete(rawOf(this.collection));
        },
      });
      const presence: Presence = {
        history,
        spots,
        newSpot: (value, place) => [this.insert(hold({ item, value, isTaken: false, isHeld: true }), place)],
      };
      return presence;
    });
  }

  private entries(): [item: unknown, value: unknown][] {
    const { collection } = this;
    if (this.kind === 'Map') return [...(collection as Map<unknown, unknown>)];
    return Array.from(collection as Iterable<unknown>, (item) => [item, undefined]);
  }

  /** Takes in what others have done to the collection. A gap stays after the item that it followed, or else before the next. */
  private sync(): Spot[] {
    const entries = this.entries();
    const fits = (spot: Spot | undefined, [item, value]: unknown[]): boolean =>
      !!spot && Object.is(spot.item, item) && Object.is(spot.value, value);
    const taken = this.spots.filter((spot) => spot.isTaken);
    if (taken.length === entries.length && entries.every((entry, index) => fits(taken[index], entry)))
      return (this.spots = this.spots.filter((spot) => spot.isTaken || spot.isHeld));

    const byItem = new Map<unknown, Spot[]>();
    for (const spot of taken) entryOf(byItem, spot.item, () => []).push(Object.assign(spot, { isTaken: false }));
    const live = entries.map((entry) => {
      const known = byItem.get(entry[0])?.shift();
      return Object.assign(fits(known, entry) ? known! : { item: entry[0], value: entry[1], isHeld: false }, { isTaken: true });
    });
    const groups = new Map<Spot, Spot[]>();
    let group: Spot[] = [];
    for (const spot of this.spots) {
      if (spot.isTaken) groups.set(spot, (group = groups.size ? [] : group));
      if (spot.isTaken || spot.isHeld) group.push(spot);
    }
    return (this.spots = [...(groups.size ? [] : group), ...live.flatMap((spot) => groups.get(spot) ?? spot)]);
  }

  private insert(spot: Spot, place: number | Spot | undefined): Spot {
    const spots = this.sync();
    const next = typeof place === 'number' ? spots.filter(({ isTaken }) => isTaken)[place] : undefined;
    const index = next ? spots.indexOf(next) : spots.indexOf(place as Spot) + 1 || spots.length;
    spots.splice(index, 0, spot);
    return spot;
  }

  /** Makes the collection agree with the spots, which differ from it in this item alone. */
  private store(item: unknown, wanted: Spot[]): void {
    const taken = this.spots.filter((spot) => spot.isTaken);
    const places = wanted.map((spot) => taken.indexOf(spot));
    const { collection } = this;
    if (Array.isArray(collection)) {
      for (let index; (index = collection.findIndex((each) => Object.is(each, item))) >= 0;) collection.splice(index, 1);
      for (const place of places) collection.splice(place, 0, item);
    } else {
      const put = (spot: Spot): unknown =>
        this.kind === 'Map'
          ? (collection as Map<unknown, unknown>).set(spot.item, spot.value)
          : (collection as Set<unknown>).add(spot.item);
      const [place] = places;
      if (place === undefined) collection.delete(item);
      else if (collection.has(item) && Object.is([...collection.keys()][place], item)) put(taken[place]);
      // These only append, so all that follow it go in again.
      else for (const spot of taken.slice(place)) put((collection.delete(spot.item), spot));
    }
    const stored = this.entries();
    for (const place of places) [taken[place].item, taken[place].value] = stored[place];
  }
}

export function presenceIn(collection: Collection, item: unknown): Presence {
  return entryOf(sequences, rawOf(collection), () => new Sequence(collection)).presenceOf(item);
}
