import { framework } from '../reactive/framework';
import { safely } from '../support/errors';
import type { Key } from '../support/keys';
import { entryOf, hasMethod, isObject, rawOf } from '../support/values';
import type { Watched } from './body-writes';
import { CollectionItem } from './collection-item';
import { findField, idOf, likenessOf, type Field } from './find-field';

/** A MobX array, `Set` or `Map` counts as one too. */
export type Collection = unknown[] | Set<unknown> | Map<unknown, unknown>;

export function kindOfCollection(value: unknown): 'array' | 'Set' | 'Map' | undefined {
  if (Array.isArray(value)) return 'array';
  if (!hasMethod(value, 'has') || !hasMethod(value, 'delete') || !hasMethod(value, 'entries')) return undefined;
  return hasMethod(value, 'add') ? 'Set' : hasMethod(value, 'set') ? 'Map' : undefined;
}

/** A place in a collection's order, for an item or for a key and its value. */
export interface Position {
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

function fits(position: Position | undefined, [item, value]: Item): boolean {
  return !!position && Object.is(position.item, item) && Object.is(position.value, value);
}

/** By their collection, and by the field that held it. */
const orders = new WeakMap<object, CollectionOrder>();
/** While changes are ended together: the Sets and Maps whose order is to be put right afterwards. */
let untidy: Set<CollectionOrder> | undefined;

/** Runs `change`, and puts each Set or Map in order once. They only append, so that moves every item after the first that came back. */
export function tidyAfter(change: () => void): void {
  if (untidy) return change();
  const all = (untidy = new Set());
  try {
    change();
  } finally {
    untidy = undefined;
    for (const collectionOrder of all) safely(() => collectionOrder.tidy());
  }
}

/** The order of a collection while calls change it, with a gap for each item that may come back. */
export class CollectionOrder implements Watched {
  readonly changedItems = new Map<unknown, CollectionItem>();
  collection!: Collection;
  /** All positions in order, and those of them that the collection's items are in. */
  private positions: Position[] = [];
  private taken: Position[] = [];
  private byItem = new Map<unknown, Position[]>();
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

  /** `owners` are where the field that holds the collection is looked for. */
  static of(collection: Collection, owners: unknown[]): CollectionOrder {
    const known = orders.get(rawOf(collection));
    if (known) return known;
    const field = findField(collection, owners);
    // The collectionOrder of the field's earlier collection may have yet to move on to this one.
    if (field) orders.get(field)?.look();
    return orders.get(rawOf(collection)) ?? new CollectionOrder(collection, field);
  }

  /** Whether MobX is in use, and neither it nor Vue can see changes of the collection. */
  get isUnobservable(): boolean {
    return !!framework.beforeChange && !this.stopListening && rawOf(this.collection) === this.collection;
  }

  changedItemFor(item: unknown): CollectionItem {
    this.look();
    return this.changedItems.get(item) ?? new CollectionItem(this, item);
  }

  catchUp(): void {
    this.look();
    if (!this.hasNews) return;
    this.hasNews = false;
    for (const { history } of new Set(this.changedItems.values())) history.catchUp();
  }

  positionsOf(changed: CollectionItem): Position[] {
    // First, since it may find that another object stands for the item by now.
    this.look();
    return this.byItem.get(changed.item) ?? [];
  }

  /** Whether the field has other rows by now, and the item, which has come back, may or may not belong among them. */
  isAstray(item: unknown): boolean {
    const others = this.stranger ? itemsOf(this.stranger).map(([other]) => likenessOf(other)) : [];
    return others.length > 0 && !others.includes(likenessOf(item));
  }

  insert(position: Position, place: number | Position | undefined): Position {
    const { positions } = this;
    const next = typeof place === 'number' ? this.taken[place] : undefined;
    positions.splice(
      next ? positions.indexOf(next) : (place && positions.indexOf(place as Position) + 1) || positions.length,
      0,
      position,
    );
    return position;
  }

  /** Takes an item from the positions that it has to the `wanted` ones. Returns the item as the collection has stored it. */
  move(item: unknown, had: Position[], wanted: Position[]): unknown {
    const { collection, taken } = this;
    const isArray = Array.isArray(collection);
    let from = -1;
    for (const position of had.filter((each) => !wanted.includes(each))) {
      from = taken.indexOf(position);
      if (isArray) collection.splice(from, 1);
      else if (!wanted.length) collection.delete(item);
      taken.splice(from, 1);
      position.isTaken = false;
      if (from < this.untidyFrom) this.untidyFrom--;
    }
    this.byItem.delete(item);
    for (const position of wanted.filter(({ isTaken }) => !isTaken)) {
      const index = this.indexFor(position);
      if (isArray) {
        collection.splice(index, 0, item);
        item = collection[index];
      } else {
        item = this.put({ ...position, item }, index !== from);
        if ('get' in collection) position.value = collection.get(item);
        if (index !== from && index < taken.length) this.untidyFrom = Math.min(this.untidyFrom, index);
      }
      taken.splice(index, 0, Object.assign(position, { item, isTaken: true }));
    }
    if (wanted.length) this.byItem.set(item, wanted);
    this.isDirty = false;
    if (this.untidyFrom < Infinity) tidyAfter(() => untidy!.add(this));
    return item;
  }

  tidy(): void {
    for (const position of this.taken.slice(this.untidyFrom)) this.put(position, true);
    this.untidyFrom = Infinity;
    this.isDirty = false;
  }

  /** An item's last change has ended. */
  release(names: unknown[], held: Set<Position>): void {
    for (const position of held) {
      position.isHeld = false;
      if (!position.isTaken) this.positions.splice(this.positions.indexOf(position) >>> 0, 1);
    }
    for (const name of names) this.changedItems.delete(name);
    if (!this.changedItems.size) this.unfollow();
  }

  private follow(collection: Collection): void {
    this.collection = collection;
    this.isDirty = true;
    this.stopListening = framework.beforeChange?.(collection, () => (this.isDirty = true));
    entryOf(orders, rawOf(collection), () => this);
    if (this.readField) orders.set(this.readField, this);
  }

  private unfollow(): void {
    this.stopListening = void this.stopListening?.();
    for (const key of [rawOf(this.collection), this.readField]) if (key && orders.get(key) === this) orders.delete(key);
  }

  /** Puts an item in a Set or Map: last, or in the place that its key has. Returns the item as it is stored. */
  private put({ item, value }: Position, isLast: boolean): unknown {
    const collection = this.collection as Set<unknown> | Map<unknown, unknown>;
    if (isLast) collection.delete(item);
    if ('get' in collection) collection.set(item, value);
    else collection.add(item);
    return collection.has(item) ? item : [...collection].pop();
  }

  /** Where in the collection an empty position is: next to the nearest that is taken. */
  private indexFor(position: Position): number {
    const { positions, taken } = this;
    const place = positions.indexOf(position);
    for (let distance = 1; ; distance++) {
      const [before, after] = [positions[place - distance], positions[place + distance]];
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
      return collection.length === taken.length && taken.every((position, index) => Object.is(position.item, collection[index]));
    const items = itemsOf(collection);
    return items.length === taken.length && items.every((item, index) => fits(taken[index], item));
  }

  /** Whether another collection has some of this one's items, or of their ids. */
  private continuesIn(other: Collection): boolean {
    const known = new Set(this.positions.map(({ item }) => idOf(item) ?? item));
    return itemsOf(other).some(([item]) => known.has(idOf(item) ?? item));
  }

  /** A gap stays after the item that it followed, or else before the next. */
  private merge(items: Item[]): void {
    const old = new Map<unknown, Position[]>();
    for (const position of this.taken)
      entryOf(old, idOf(position.item) ?? position.item, () => []).push(Object.assign(position, { isTaken: false }));
    const present = new Set(items.map(([item]) => item));
    const absent = new Map<Key, CollectionItem>();
    for (const changed of this.changedItems.values())
      if (!present.has(changed.item) && isObject(changed.item)) absent.set(likenessOf(changed.item), changed);
    const known = this.byItem;
    this.byItem = new Map();
    this.taken = items.map(([item, value]) => {
      // A copy of a row that a call has added or removed is that row.
      if (absent.size && !known.has(item)) absent.get(likenessOf(item))?.rename(item);
      const same = old.get(idOf(item) ?? item)?.shift();
      const position = Object.assign(same && Object.is(same.value, value) ? same : {}, { item, value, isTaken: true });
      entryOf(this.byItem, item, () => []).push(position);
      return position;
    });
    const groups = new Map<Position, Position[]>();
    let group: Position[] = [];
    for (const position of this.positions) {
      if (position.isTaken) groups.set(position, (group = groups.size ? [] : group));
      if (position.isTaken || position.isHeld) group.push(position);
    }
    this.positions = [...(groups.size ? [] : group), ...this.taken.flatMap((position) => groups.get(position) ?? position)];
    this.hasNews = true;
  }
}
