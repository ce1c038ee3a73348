import { lent } from '../reactive/framework';
import { safely } from '../support/errors';
import type { Key } from '../support/keys';
import { entryOf, hasMethod, isObject, rawOf } from '../support/values';
import { findField, idOf, likenessOf, type Field } from './holders';
import { Presence } from './presence';
import type { Watched } from './steps';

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
  isHeld?: boolean;
}

type Item = [item: unknown, value?: unknown];

function itemsOf(collection: Collection): Item[] {
  if (kindOfCollection(collection) === 'Map') return [...(collection as Map<unknown, unknown>)];
  return (Array.isArray(collection) ? collection.slice() : [...collection]).map((item) => [item]);
}

function fits(spot: Spot | undefined, [item, value]: Item): boolean {
  return !!spot && Object.is(spot.item, item) && Object.is(spot.value, value);
}

/** By their collection, and by the field that held it. */
const sequences = new WeakMap<object, Sequence>();
/** While changes are ended together: the Sets and Maps whose order is to be put right afterwards. */
let untidy: Set<Sequence> | undefined;

/** Runs `change`, and puts each Set or Map in order once. They only append, so that moves every item after the first that came back. */
export function tidyAfter(change: () => void): void {
  if (untidy) return change();
  const all = (untidy = new Set());
  try {
    change();
  } finally {
    untidy = undefined;
    for (const sequence of all) safely(() => sequence.tidy());
  }
}

/** The order of a collection while calls change it, with a gap for each item that may come back. */
export class Sequence implements Watched {
  readonly presences = new Map<unknown, Presence>();
  collection!: Collection;
  /** All spots in order, and those of them that the collection's items are in. */
  private spots: Spot[] = [];
  private taken: Spot[] = [];
  private byItem = new Map<unknown, Spot[]>();
  private stopListening: (() => void) | undefined;
  /** Whether others may have changed it since it was last looked at, and whether its histories have yet to hear of a change. */
  private isDirty = true;
  private hasNews = false;
  /** The index from which a Set or Map is out of order. */
  private untidyFrom = Infinity;
  /** What the field holds now, if that has nothing in common with the collection. */
  private stranger: Collection | undefined;

  private constructor(
    collection: Collection,
    private readonly readField: Field | undefined,
  ) {
    this.follow(collection);
  }

  /** `holders` are where the field that holds the collection is looked for. */
  static of(collection: Collection, holders: unknown[]): Sequence {
    const known = sequences.get(rawOf(collection));
    if (known) return known;
    const field = findField(collection, holders);
    // The sequence of the field's earlier collection may have yet to move on to this one.
    if (field) sequences.get(field)?.look();
    return sequences.get(rawOf(collection)) ?? new Sequence(collection, field);
  }

  /** Whether MobX is in use, and neither it nor Vue can see changes of the collection. */
  get isUnobservable(): boolean {
    return !!lent.beforeChange && !this.stopListening && rawOf(this.collection) === this.collection;
  }

  presenceOf(item: unknown): Presence {
    this.look();
    return this.presences.get(item) ?? new Presence(this, item);
  }

  catchUp(): void {
    this.look();
    if (!this.hasNews) return;
    this.hasNews = false;
    for (const { history } of new Set(this.presences.values())) history.catchUp();
  }

  spotsOf(presence: Presence): Spot[] {
    // First, since it may find that another object stands for the item by now.
    this.look();
    return this.byItem.get(presence.item) ?? [];
  }

  /** Whether the field has other rows by now, and the item, which has come back, may or may not belong among them. */
  isAstray(item: unknown): boolean {
    const others = this.stranger ? itemsOf(this.stranger).map(([other]) => likenessOf(other)) : [];
    return others.length > 0 && !others.includes(likenessOf(item));
  }

  insert(spot: Spot, place: number | Spot | undefined): Spot {
    const { spots } = this;
    const next = typeof place === 'number' ? this.taken[place] : undefined;
    spots.splice(next ? spots.indexOf(next) : (place && spots.indexOf(place as Spot) + 1) || spots.length, 0, spot);
    return spot;
  }

  /** Takes an item from the spots that it has to the `wanted` ones. Returns the item as the collection has stored it. */
  move(item: unknown, had: Spot[], wanted: Spot[]): unknown {
    const { collection, taken } = this;
    const isArray = Array.isArray(collection);
    let from = -1;
    for (const spot of had.filter((each) => !wanted.includes(each))) {
      from = taken.indexOf(spot);
      if (isArray) collection.splice(from, 1);
      else if (!wanted.length) collection.delete(item);
      taken.splice(from, 1);
      spot.isTaken = false;
      if (from < this.untidyFrom) this.untidyFrom--;
    }
    this.byItem.delete(item);
    for (const spot of wanted.filter(({ isTaken }) => !isTaken)) {
      const index = this.indexFor(spot);
      if (isArray) {
        collection.splice(index, 0, item);
        item = collection[index];
      } else {
        item = this.put({ ...spot, item }, index !== from);
        if ('get' in collection) spot.value = collection.get(item);
        if (index !== from && index < taken.length) this.untidyFrom = Math.min(this.untidyFrom, index);
      }
      taken.splice(index, 0, Object.assign(spot, { item, isTaken: true }));
    }
    if (wanted.length) this.byItem.set(item, wanted);
    this.isDirty = false;
    if (this.untidyFrom < Infinity) tidyAfter(() => untidy!.add(this));
    return item;
  }

  tidy(): void {
    for (const spot of this.taken.slice(this.untidyFrom)) this.put(spot, true);
    this.untidyFrom = Infinity;
    this.isDirty = false;
  }

  /** An item's last change has ended. */
  release(names: unknown[], held: Set<Spot>): void {
    for (const spot of held) {
      spot.isHeld = false;
      if (!spot.isTaken) this.spots.splice(this.spots.indexOf(spot) >>> 0, 1);
    }
    for (const name of names) this.presences.delete(name);
    if (!this.presences.size) this.unfollow();
  }

  private follow(collection: Collection): void {
    this.collection = collection;
    this.isDirty = true;
    this.stopListening = lent.beforeChange?.(collection, () => (this.isDirty = true));
    entryOf(sequences, rawOf(collection), () => this);
    if (this.readField) sequences.set(this.readField, this);
  }

  private unfollow(): void {
    this.stopListening = void this.stopListening?.();
    for (const key of [rawOf(this.collection), this.readField]) if (key && sequences.get(key) === this) sequences.delete(key);
  }

  /** Puts an item in a Set or Map: last, or in the place that its key has. Returns the item as it is stored. */
  private put({ item, value }: Spot, isLast: boolean): unknown {
    const collection = this.collection as Set<unknown> | Map<unknown, unknown>;
    if (isLast) collection.delete(item);
    if ('get' in collection) collection.set(item, value);
    else collection.add(item);
    return collection.has(item) ? item : [...collection].pop();
  }

  /** Where in the collection an empty spot is: next to the nearest that is taken. */
  private indexFor(spot: Spot): number {
    const { spots, taken } = this;
    const place = spots.indexOf(spot);
    for (let distance = 1; ; distance++) {
      const [before, after] = [spots[place - distance], spots[place + distance]];
      if (!before || before.isTaken) return taken.indexOf(before) + 1;
      if (!after || after.isTaken) return after ? taken.indexOf(after) : taken.length;
    }
  }

  /** Takes in what others have done to the collection, or to the field that holds it. */
  private look(): void {
    if (this.untidyFrom < Infinity) return;
    const inField = this.readField?.() as Collection;
    if (inField === this.collection) this.stranger = undefined;
    else if (inField !== this.stranger && kindOfCollection(inField) === kindOfCollection(this.collection)) {
      this.stranger = this.continuesIn(inField) ? undefined : inField;
      if (!this.stranger) {
        this.unfollow();
        this.follow(inField);
      }
    }
    if (!this.isDirty && this.stopListening) return;
    this.isDirty = false;
    if (!this.isUnchanged()) this.merge(itemsOf(this.collection));
  }

  private isUnchanged(): boolean {
    const { collection, taken } = this;
    if (Array.isArray(collection) && !this.stopListening)
      return collection.length === taken.length && taken.every((spot, index) => Object.is(spot.item, collection[index]));
    const items = itemsOf(collection);
    return items.length === taken.length && items.every((item, index) => fits(taken[index], item));
  }

  /** Whether another collection has some of this one's items, or of their ids. */
  private continuesIn(other: Collection): boolean {
    const known = new Set(this.spots.map(({ item }) => idOf(item) ?? item));
    return itemsOf(other).some(([item]) => known.has(idOf(item) ?? item));
  }

  /** A gap stays after the item that it followed, or else before the next. */
  private merge(items: Item[]): void {
    const old = new Map<unknown, Spot[]>();
    for (const spot of this.taken)
      entryOf(old, idOf(spot.item) ?? spot.item, () => []).push(Object.assign(spot, { isTaken: false }));
    const present = new Set(items.map(([item]) => item));
    const absent = new Map<Key, Presence>();
    for (const presence of this.presences.values())
      if (!present.has(presence.item) && isObject(presence.item)) absent.set(likenessOf(presence.item), presence);
    const known = this.byItem;
    this.byItem = new Map();
    this.taken = items.map(([item, value]) => {
      // A copy of a row that a call has added or removed is that row.
      if (absent.size && !known.has(item)) absent.get(likenessOf(item))?.rename(item);
      const same = old.get(idOf(item) ?? item)?.shift();
      const spot = Object.assign(same && Object.is(same.value, value) ? same : {}, { item, value, isTaken: true });
      entryOf(this.byItem, item, () => []).push(spot);
      return spot;
    });
    const groups = new Map<Spot, Spot[]>();
    let group: Spot[] = [];
    for (const spot of this.spots) {
      if (spot.isTaken) groups.set(spot, (group = groups.size ? [] : group));
      if (spot.isTaken || spot.isHeld) group.push(spot);
    }
    this.spots = [...(groups.size ? [] : group), ...this.taken.flatMap((spot) => groups.get(spot) ?? spot)];
    this.hasNews = true;
  }
}
