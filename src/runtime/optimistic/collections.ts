import { framework } from '../reactive/framework';
import { safely } from '../support/errors';
import type { Key } from '../support/keys';
import { entryOf, isObject, rawOf } from '../support/values';
import type { Watched } from './body-assignments';
import { CollectionItem } from './collection-item';
import { entriesOf, entryIn, kindOfCollection, type Collection, type Entry } from './entries';
import { findField, idOf, rowKeyOf, type Field } from './find-field';
import { compareRows } from './replaced-rows';

/**
 * A place in a collection's order. It holds an item of an array or `Set`, or a `Map`'s key (as `item`) and value. When a call
 * removes the item, the position stays as a gap, so that a rollback knows where the item goes.
 */
export interface Position {
  item: unknown;
  value: unknown;
  isOccupied: boolean;
  /** Whether a rollback may put the item back here. A reserved position is kept even while it is empty. */
  isReserved?: boolean;
}

function holds(position: Position | undefined, [item, value]: Entry): boolean {
  return !!position && Object.is(position.item, item) && Object.is(position.value, value);
}

/** Finds the `CollectionOrder` of a collection, either by the collection itself or by the `Field` that holds it. */
const orders = new WeakMap<object, CollectionOrder>();
/**
 * The `CollectionOrder` of each MobX collection that no longer has a pending change, kept until the app next edits the
 * collection. Without this, each of a thousand writes in turn would read the whole collection again.
 */
const idleOrders = new WeakMap<object, CollectionOrder>();
/** Inside `reorderAfter`: the Sets and Maps whose items must be put back in order when it ends. Otherwise undefined. */
let toReorder: Set<CollectionOrder> | undefined;

/**
 * Runs `change`, and then restores the order of each Set or Map that it has put items back in. A Set or Map can only append, so
 * putting an item in the middle means deleting and adding all later items. This does so once, however many items came back.
 */
export function reorderAfter(change: () => void): void {
  if (toReorder) return change();
  const all = (toReorder = new Set());
  try {
    change();
  } finally {
    toReorder = undefined;
    for (const collectionOrder of all) safely(() => collectionOrder.reorder());
  }
}

/**
 * Tracks the order of a collection's items while calls change it, with a gap for each removed item that a rollback may put back.
 * It keeps up with the app's own edits, and moves on to a copy that the app assigns, as in `this.books = [...this.books, book]`.
 */
export class CollectionOrder implements Watched {
  /**
   * The record of each item that unsettled calls have changed. A record is found by the item, and by each copy that has taken the
   * item's place.
   */
  readonly changedItems = new Map<unknown, CollectionItem>();
  collection!: Collection;
  /** All positions in order, including the gaps. */
  private positions: Position[] = [];
  /** The positions that hold an item, in the order of the real collection. */
  private occupied: Position[] = [];
  private byItem = new Map<unknown, Position[]>();
  private stopListening: (() => void) | undefined;
  /**
   * Whether the collection may differ from `occupied`: `sync` has not compared the two yet, or MobX has reported a change since.
   */
  private isDirty = true;
  /** Whether `merge` has found edits by the app that the items' undo histories have not processed yet. */
  private hasUnprocessedEdits = false;
  /**
   * The index in `occupied` from which on the real Set or Map is in the wrong order, until `reorder` runs. Otherwise Infinity.
   */
  private misorderedFrom = Infinity;
  /**
   * The collection that the app has since assigned to the field, if it shares no item with ours, as when the user has opened
   * another shelf. Rollbacks then go to our collection, and leave the new one alone.
   */
  private unrelatedCollection: Collection | undefined;
  /**
   * Whether only the items that calls have changed have positions so far, which then say nothing of order. This saves time for a
   * Set or Map. Setting a key or appending an item needs no order, so the collection is read in full only once some change does
   * need it.
   */
  private isPartial: boolean;

  private constructor(
    collection: Collection,
    private readField: Field | undefined,
  ) {
    this.track(collection);
    this.isPartial = !Array.isArray(collection);
  }

  /**
   * Finds or makes the `CollectionOrder` of a collection. `owners` are searched for the field that holds the collection, so as to
   * notice when the app assigns a copy to that field.
   */
  static of(collection: Collection, owners: unknown[]): CollectionOrder {
    const known = orders.get(rawOf(collection));
    if (known) return known;
    const field = findField(collection, owners);
    // The app may have replaced the field's collection with this copy while an earlier call was pending. Syncing the earlier
    // call's order moves that order to the copy, so that both calls share it.
    if (field) orders.get(field)?.sync();
    return orders.get(rawOf(collection)) ?? idleOrders.get(collection)?.resume(field) ?? new CollectionOrder(collection, field);
  }

  /**
   * Whether a change would not reach the screen: the app uses MobX, but neither MobX nor a Vue proxy observes this collection.
   */
  get isUnobservable(): boolean {
    return !!framework.beforeChange && !this.stopListening && rawOf(this.collection) === this.collection;
  }

  /** Finds or makes the record of an item that a call is about to change. `needsOrder` says that its place matters to the change. */
  changedItemFor(item: unknown, needsOrder: boolean): CollectionItem {
    // If the item is an object, the app may replace it with a copy, and only reading the whole collection would find that copy.
    if (needsOrder || isObject(item)) this.readAllPositions();
    this.sync([item]);
    const known = this.changedItems.get(item);
    const entry = !known && this.isPartial && entryIn(this.collection, item);
    if (entry) this.append({ item, value: entry[1], isOccupied: true });
    return known ?? new CollectionItem(this, item);
  }

  detectAssignments(): void {
    this.sync();
    if (!this.hasUnprocessedEdits) return;
    this.hasUnprocessedEdits = false;
    for (const { history } of new Set(this.changedItems.values())) history.detectAssignments();
  }

  positionsOf(changed: CollectionItem): Position[] {
    // Sync before reading `changed.item`: syncing may find that a copy has replaced the item, and update `changed.item`.
    this.sync([changed.item]);
    return this.byItem.get(changed.item) ?? [];
  }

  /**
   * Whether the rollback of this item's removal may be wrong, because the app has changed the other rows too much. If the field
   * now holds an unrelated collection, that is so unless the new collection has the item, or a copy of it.
   */
  isInDoubt({ item, isInDoubt }: CollectionItem): boolean {
    if (!this.unrelatedCollection) return isInDoubt;
    const key = rowKeyOf(item);
    return !entriesOf(this.unrelatedCollection).some(([other]) => Object.is(rowKeyOf(other), key));
  }

  /** Adds an empty position: in front of the item at index `place`, or right after the position `place`, or else last. */
  insert(position: Position, place: number | Position | undefined): Position {
    const { positions } = this;
    const next = typeof place === 'number' ? this.occupied[place] : undefined;
    positions.splice(
      next ? positions.indexOf(next) : (place && positions.indexOf(place as Position) + 1) || positions.length,
      0,
      position,
    );
    return position;
  }

  /**
   * Edits the real collection, so that the item leaves the positions that it `had` and occupies the `wanted` ones. Returns the
   * item as the collection has stored it, which under MobX may be an observable copy.
   */
  move(item: unknown, had: Position[], wanted: Position[]): unknown {
    const { collection, occupied } = this;
    const isArray = Array.isArray(collection);
    let from = -1;
    for (const position of had.filter((each) => !wanted.includes(each))) {
      from = occupied.indexOf(position);
      if (isArray) collection.splice(from, 1);
      else if (!wanted.length) collection.delete(item);
      occupied.splice(from, 1);
      position.isOccupied = false;
      if (from < this.misorderedFrom) this.misorderedFrom--;
    }
    this.byItem.delete(item);
    for (const position of wanted.filter(({ isOccupied }) => !isOccupied)) {
      const index = this.indexFor(position);
      if (isArray) {
        collection.splice(index, 0, item);
        item = collection[index];
      } else {
        item = this.put({ ...position, item }, index !== from);
        if ('get' in collection) position.value = collection.get(item);
        if (index !== from && index < occupied.length) this.misorderedFrom = Math.min(this.misorderedFrom, index);
      }
      occupied.splice(index, 0, Object.assign(position, { item, isOccupied: true }));
    }
    if (wanted.length) this.byItem.set(item, wanted);
    this.isDirty = false;
    if (this.misorderedFrom < Infinity) reorderAfter(() => toReorder!.add(this));
    return item;
  }

  /** Puts the real Set or Map in the order of `occupied`, by deleting and appending each item from `misorderedFrom` on. */
  reorder(): void {
    for (const position of this.occupied.slice(this.misorderedFrom)) this.put(position, true);
    this.misorderedFrom = Infinity;
    this.isDirty = false;
  }

  /**
   * Forgets an item whose last change has ended: its `aliases`, which are the item and its copies, and its `reserved`
   * positions. After the last such item, stops following the collection. The order of a MobX collection is still known then,
   * and is kept in `idleOrders` for the next write.
   */
  release(aliases: unknown[], reserved: Set<Position>): void {
    for (const position of reserved) {
      position.isReserved = false;
      if (!position.isOccupied || this.isPartial) this.positions.splice(this.positions.indexOf(position) >>> 0, 1);
      if (position.isOccupied && this.isPartial) {
        this.occupied.splice(this.occupied.indexOf(position), 1);
        this.byItem.delete(position.item);
      }
    }
    for (const alias of aliases) this.changedItems.delete(alias);
    if (this.changedItems.size) return;
    if (!this.stopListening || this.unrelatedCollection) return this.untrack();
    this.unregister();
    // An entry of `idleOrders` lives as long as its collection, and `readField` would keep the field's owner alive, such as the
    // view-model of a closed screen.
    this.readField = undefined;
    if (this.isDirty || idleOrders.has(this.collection)) this.untrack();
    else idleOrders.set(this.collection, this);
  }

  /** Takes this object out of `idleOrders` and puts it back in use, because a new call is changing its collection. */
  private resume(field: Field | undefined): this {
    idleOrders.delete(this.collection);
    this.readField = field;
    this.register();
    return this;
  }

  private track(collection: Collection): void {
    this.collection = collection;
    this.isDirty = true;
    this.stopListening = framework.beforeChange?.(collection, () => {
      this.isDirty = true;
      if (idleOrders.get(collection) !== this) return;
      idleOrders.delete(collection);
      this.untrack();
    });
    this.register();
  }

  private register(): void {
    entryOf(orders, rawOf(this.collection), () => this);
    if (this.readField) orders.set(this.readField, this);
  }

  private untrack(): void {
    this.stopListening = void this.stopListening?.();
    this.unregister();
  }

  private unregister(): void {
    for (const key of [rawOf(this.collection), this.readField]) if (key && orders.get(key) === this) orders.delete(key);
  }

  /**
   * Puts an item in a Set or Map. If it is there already, it moves to the end with `isLast`, and otherwise keeps its place.
   * Returns the item as stored, which in a MobX Set may be an observable copy.
   */
  private put({ item, value }: Position, isLast: boolean): unknown {
    const collection = this.collection as Set<unknown> | Map<unknown, unknown>;
    if (isLast) collection.delete(item);
    if ('get' in collection) collection.set(item, value);
    else collection.add(item);
    return collection.has(item) ? item : [...collection].pop();
  }

  /** The index in the real collection at which to fill a gap, found from the nearest occupied position on either side. */
  private indexFor(position: Position): number {
    const { positions, occupied } = this;
    const place = positions.indexOf(position);
    for (let distance = 1; ; distance++) {
      const [before, after] = [positions[place - distance], positions[place + distance]];
      if (!before || before.isOccupied) return occupied.indexOf(before) + 1;
      if (!after || after.isOccupied) return after ? occupied.indexOf(after) : occupied.length;
    }
  }

  /**
   * Catches up with the app: moves to the new collection if the field has been given a copy, and updates the positions if the
   * app has edited the collection. Does nothing while a Set or Map still waits for `reorder`. While the positions are partial,
   * only the given items are checked, by default all that calls have changed.
   */
  private sync(items: Iterable<unknown> = this.changedItems.keys()): void {
    if (this.misorderedFrom < Infinity) return;
    const { collection } = this;
    const inField = this.readField?.() as Collection;
    if (this.isPartial && (!this.readField || inField === collection) && this.hasKnownEntries(items)) return;
    this.readAllPositions();
    if (inField === this.collection) this.unrelatedCollection = undefined;
    else if (inField !== this.unrelatedCollection && kindOfCollection(inField) === kindOfCollection(this.collection)) {
      this.unrelatedCollection = this.sharesItemWith(inField) ? undefined : inField;
      if (!this.unrelatedCollection) {
        this.untrack();
        this.track(inField);
      }
    }
    if (!this.isDirty && this.stopListening) return;
    this.isDirty = false;
    if (this.isUnchanged()) return;
    const removed = [...this.changedItems.values()].filter(({ item }) => !this.byItem.has(item));
    const before = removed.length ? this.occupied.map(({ item, value }): Entry => [item, value]) : [];
    const after = entriesOf(this.collection);
    this.merge(after);
    if (removed.length) this.reviewRemovals(removed, compareRows(before, after), collection !== this.collection);
  }

  /**
   * Decides whether a rollback may still put the `removed` items back, now that the app has changed the other rows. With `'same'`
   * rows it may. With `'other'` rows the items stay out. With `'unsure'` they come back if the collection was edited in place,
   * and stay out if it is a new one. Unless the rows are the `'same'`, the items are marked as in doubt, so that their rollback
   * warns.
   */
  private reviewRemovals(removed: CollectionItem[], rows: ReturnType<typeof compareRows>, isNewCollection: boolean): void {
    for (const changed of removed) {
      if (this.byItem.has(changed.item)) changed.isInDoubt = false;
      else if (rows !== 'same') {
        changed.isInDoubt = true;
        changed.history.isOverwritten ||= rows === 'other' || isNewCollection;
      }
    }
  }

  /** Whether the Set or Map has, for each of these items, what the positions say. An item that no call has changed passes. */
  private hasKnownEntries(items: Iterable<unknown>): boolean {
    for (const item of items) {
      const [entry, position] = [entryIn(this.collection, item), this.byItem.get(item)?.[0]];
      if (this.changedItems.has(item) && (entry ? !holds(position, entry) : position)) return false;
    }
    return true;
  }

  /**
   * If only the changed items have positions so far, reads the whole collection, and gives every item a position in its real
   * order.
   */
  private readAllPositions(): void {
    if (!this.isPartial) return;
    this.isPartial = false;
    this.isDirty = true;
    const ofChanged = new Map<unknown, Position[]>();
    for (const position of this.positions) entryOf(ofChanged, position.item, () => []).push(position);
    [this.positions, this.occupied, this.byItem] = [[], [], new Map()];
    for (const [item, value] of entriesOf(this.collection)) {
      for (const position of ofChanged.get(item) ?? [{ item, value, isOccupied: true }]) this.append(position);
      ofChanged.delete(item);
    }
    for (const position of [...ofChanged.values()].flat()) this.append(position);
  }

  private append(position: Position): void {
    this.positions.push(position);
    if (!position.isOccupied) return;
    this.occupied.push(position);
    this.byItem.set(position.item, [position]);
  }

  private isUnchanged(): boolean {
    const { collection, occupied } = this;
    if (Array.isArray(collection) && !this.stopListening)
      return (
        collection.length === occupied.length && occupied.every((position, index) => Object.is(position.item, collection[index]))
      );
    const items = entriesOf(collection);
    return items.length === occupied.length && items.every((item, index) => holds(occupied[index], item));
  }

  /** Whether another collection has at least one of this collection's items, or a row with the same `id` as one. */
  private sharesItemWith(other: Collection): boolean {
    const known = new Set(this.positions.map(({ item }) => idOf(item) ?? item));
    return entriesOf(other).some(([item]) => known.has(idOf(item) ?? item));
  }

  /**
   * Rebuilds the positions from what the collection holds now. Each gap stays behind the nearest earlier item that is still
   * there; if there is none, the gap goes in front of the nearest later one.
   */
  private merge(items: Entry[]): void {
    const old = new Map<unknown, Position[]>();
    for (const position of this.occupied)
      entryOf(old, idOf(position.item) ?? position.item, () => []).push(Object.assign(position, { isOccupied: false }));
    const present = new Set(items.map(([item]) => item));
    const absent = new Map<Key, CollectionItem>();
    for (const changed of this.changedItems.values())
      if (!present.has(changed.item) && isObject(changed.item)) absent.set(rowKeyOf(changed.item), changed);
    const known = this.byItem;
    /** A key whose value the app has changed gets a new position. The gaps behind its old one stay behind it. */
    const renewed = new Map<Position, Position>();
    this.byItem = new Map();
    this.occupied = items.map(([item, value]) => {
      // A load may have brought a new copy of a row that a call has added or removed. Treat the copy as that same row.
      if (absent.size && !known.has(item)) absent.get(rowKeyOf(item))?.representBy(item);
      const same = old.get(idOf(item) ?? item)?.shift();
      const position = Object.assign(same && Object.is(same.value, value) ? same : {}, { item, value, isOccupied: true });
      if (same && same !== position) renewed.set(same, position);
      entryOf(this.byItem, item, () => []).push(position);
      return position;
    });
    const groups = new Map<Position, Position[]>();
    let group: Position[] = [];
    for (const position of this.positions.flatMap((each) => (renewed.has(each) ? [renewed.get(each)!, each] : each))) {
      if (position.isOccupied) groups.set(position, (group = groups.size ? [] : group));
      if (position.isOccupied || position.isReserved) group.push(position);
    }
    this.positions = [...(groups.size ? [] : group), ...this.occupied.flatMap((position) => groups.get(position) ?? position)];
    this.hasUnprocessedEdits = true;
  }
}
