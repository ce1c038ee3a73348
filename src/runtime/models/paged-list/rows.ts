import type { Key } from '../../support/keys';
import { List, type Linked } from '../../support/list';
import { isSameList } from '../../support/values';
import type { LoadedPage } from './fetch-pages';

/** A snapshot of what a `PagedList` has loaded. `T` is a row. */
export interface PagedResults<T> {
  /** The rows of all loaded pages, in order. */
  readonly entities: readonly T[];
  /** The server's total, corrected for local edits and a short last page; without one, the rows so far. */
  readonly total: number;
  /** The highest page loaded. */
  readonly page: number;
}

interface Row<T> extends Linked<Row<T>> {
  entity: T;
  id: Key;
}

/**
 * The loaded rows of a list, without optimistic updates, and how far into the server's rows they reach. They are a linked list,
 * so that an edit copies no array: the array is built when `results` is read.
 */
export class Rows<T> {
  /** Rises with each change of the rows, so that observers can tell. */
  version = 0;
  total = 0;
  page = 0;
  /**
   * How many of the server's rows, from the first on, are known to be loaded. Without cursors this decides which page comes next.
   * A removal moves the server's later rows up, so it lowers this count, and the last page is fetched again rather than a row
   * skipped.
   */
  offset = 0;
  /**
   * How many edits may have shifted the server's rows since the page in flight was asked for. That page may be from before them
   * or after, so `append` lowers `offset` by this many.
   */
  shiftsInFlight = 0;
  readonly removed = new Set<Key>();
  private shown = new List<Row<T>>();
  private readonly byId = new Map<Key, Row<T>>();
  /** The ids of the rows that the app has inserted since the last page came. `offset` does not count them, so removing one does not lower it. */
  private readonly inserted = new Set<Key>();
  /**
   * Shown rows that may have rows which are not loaded yet before them, as after a removal or a move. A later page's new rows are
   * put in front of these.
   */
  private readonly placedInDoubt = new Set<Row<T>>();
  /**
   * The ids of the rows that the app has left out of the `results` that it assigned. A page that is fetched again for "Load more"
   * must not bring them back, but a refresh may.
   */
  private readonly leftOut = new Set<Key>();
  private snapshot: PagedResults<T> | undefined = undefined;

  get size(): number {
    return this.shown.size;
  }

  /** Whether the app has inserted a row since the last page came. */
  get hasInserted(): boolean {
    return this.inserted.size > 0;
  }

  get results(): PagedResults<T> {
    return (this.snapshot ??= { entities: this.shown.toArray().map((row) => row.entity), total: this.total, page: this.page });
  }

  assign(results: PagedResults<T>, ids?: Key[]): void {
    this.shown = new List();
    this.byId.clear();
    this.placedInDoubt.clear();
    results.entities.forEach((entity, index) => this.show(entity, ids?.[index]));
    this.total = results.total;
    this.page = results.page;
    this.noteChange();
    this.snapshot = results;
  }

  /**
   * Replaces the rows with `entities`, which have the updates of succeeded `@optimistic` writes. Lowers `offset` for the rows
   * that are gone, and with `mayStepBack`, also for those that may have moved past the loaded pages.
   */
  rewrite(entities: readonly T[], ids: Key[] | undefined, mayStepBack: boolean): void {
    const moved = ids && mayStepBack ? this.movedToTheEnd(entities, ids) : [];
    const unsure = [...[...this.placedInDoubt].map(({ id }) => id), ...moved, ...this.addedAtTheEnd(ids ?? [])];
    this.accountFor(ids, moved);
    this.assign({ entities, total: this.total + entities.length - this.size, page: this.page }, ids);
    for (const id of unsure) if (this.byId.has(id)) this.placedInDoubt.add(this.byId.get(id)!);
  }

  /**
   * Call it before `assign`, when the app replaces the rows of the same pages. Lowers `offset` for each of the server's rows
   * that may have left those pages: one that is missing, or was moved to the end. Puts the missing rows in `leftOut`.
   */
  noteAssignment(entities: readonly T[], ids: Key[]): void {
    const moved = entities.some((entity, index) => entity !== this.results.entities[index])
      ? this.movedToTheEnd(entities, ids)
      : [];
    for (const id of this.accountFor(ids, moved)) this.leftOut.add(id);
  }

  /** Whether some row object that is shown now stands at a different index in `entities`. */
  isReorderedIn(entities: readonly T[]): boolean {
    const indexes = new Map(this.results.entities.map((entity, index) => [entity, index]));
    return entities.some((entity, index) => (indexes.get(entity) ?? index) !== index);
  }

  /** Whether these pages lack a shown row, although they have one that follows it. */
  hasGapIn(pages: LoadedPage<T>[]): boolean {
    const fetched = new Set(pages.flatMap(({ ids }) => ids ?? []));
    const isFetched = this.shown.toArray().map(({ id }) => fetched.has(id));
    const firstMissing = isFetched.indexOf(false, isFetched.indexOf(true));
    return firstMissing >= 0 && isFetched.includes(true, firstMissing);
  }

  clear(): void {
    this.assign({ entities: [], total: 0, page: 0 });
    this.offset = 0;
    this.leftOut.clear();
  }

  /**
   * Adds a page's new rows. Returns whether there is more to fetch: further pages, or rows that may have been skipped before this
   * page.
   */
  append(loaded: LoadedPage<T>, perPage: number): boolean {
    const { entities, ids, page } = loaded;
    const start = (page - 1) * perPage;
    // Whether no row can be missing between the loaded rows and this page. With a cursor none can, however the server's rows have moved.
    const followsOn = this.offset >= start || loaded.nextCursor !== undefined;
    const isShort = loaded.isLast && entities.length < perPage;
    const added: Row<T>[] = [];
    let total = loaded.total ?? this.total;

    entities.forEach((entity, index) => {
      const id = ids?.[index];
      const known = this.byId.get(id);
      // The list has stepped back, and this part of the page was loaded before. Rows that are new in it go where the page has them.
      if (known && loaded.nextCursor === undefined && start + index < this.offset && !this.placedInDoubt.has(known))
        for (const row of added.splice(0)) this.move(row, known);
      if (this.removed.has(id)) {
        if (loaded.total !== undefined) total--;
      } else if (!known && !this.leftOut.has(id)) added.push(this.show(entity, id));
      // The row was shown in a doubtful place, and this page says where it belongs.
      else if (known && followsOn && this.placedInDoubt.delete(known)) added.push(known);
    });
    const firstInDoubt =
      followsOn && this.placedInDoubt.size ? this.shown.toArray().find((row) => this.placedInDoubt.has(row)) : undefined;
    for (const row of added) {
      this.move(row, firstInDoubt);
      if (!followsOn) this.placedInDoubt.add(row);
    }

    this.inserted.clear();
    if (followsOn) this.offset = Math.max(0, start + (isShort ? entities.length : perPage) - this.shiftsInFlight);
    this.total = followsOn && isShort ? this.size : Math.max(total, this.size);
    this.page = Math.max(page, this.page);
    this.noteChange();
    return !followsOn || !loaded.isLast;
  }

  find(id: Key): T | undefined {
    return this.byId.get(id)?.entity;
  }

  /**
   * Puts a row at the index `at`, and takes out any old row with its id. If `at` is undefined, an old row is replaced where it
   * stands, and a new one goes first. A row that is put last may belong after pages that are not loaded yet. With `mayStepBack`,
   * moving an old row there lowers `offset`, as a removal does.
   */
  insert(entity: T, id: Key, at: number | undefined, mayStepBack: boolean): void {
    const old = this.byId.get(id);
    this.removed.delete(id);
    if (old && at === undefined) return this.replace(id, entity, id);
    const wasInDoubt = !!old && this.placedInDoubt.has(old);
    if (old) this.takeOut(old);
    else this.inserted.add(id);
    let next = (at ?? 0) < this.size ? this.shown.first : undefined;
    for (let index = 0; next && index < (at ?? 0); index++) next = next.next;
    const row = this.show(entity, id, next);
    if (at && !next && (!old || wasInDoubt || mayStepBack)) {
      this.placedInDoubt.add(row);
      if (old && !wasInDoubt) this.stepBack([id]);
    }
    this.total++;
    this.noteChange();
  }

  /** Replaces the row `id` with `entity`, whose id is `newId`. Any other row that already has `newId` is taken out. */
  replace(id: Key, entity: T, newId: Key): void {
    const [row, namesake] = [this.byId.get(id)!, this.byId.get(newId)];
    if (namesake && namesake !== row) this.takeOut(namesake);
    if (newId !== id) this.byId.delete(id);
    this.byId.set(newId, Object.assign(row, { entity, id: newId }));
    this.noteChange();
  }

  remove(id: Key): boolean {
    const row = this.byId.get(id);
    if (!this.removed.has(id)) this.shiftsInFlight++;
    this.removed.add(id);
    if (!row) return false;
    this.takeOut(row);
    if (!this.inserted.delete(id)) this.offset = Math.max(0, this.offset - 1);
    this.noteChange();
    return true;
  }

  /**
   * Compares the rows with the `ids` that are about to replace them. Lowers `offset` for each row that is gone or `moved`, since
   * the server's later rows have moved up, but not for one that the app had inserted. Returns the ids of the rows that are gone.
   */
  private accountFor(ids: Key[] | undefined, moved: Key[]): Key[] {
    const gone = new Set(this.byId.keys());
    for (const id of ids ?? []) if (!gone.delete(id)) this.inserted.add(id);
    this.stepBack([...gone, ...moved]);
    return [...gone];
  }

  /** These rows may have left the loaded pages on the server. One that the app had inserted was never counted in `offset`. */
  private stepBack(ids: Key[]): void {
    const shifts = ids.filter((id) => !this.inserted.delete(id)).length;
    this.offset = Math.max(0, this.offset - shifts);
    this.shiftsInFlight += shifts;
  }

  /** The new ids that follow the last of the rows that are shown now. Their rows may belong after pages that are not loaded yet. */
  private addedAtTheEnd(ids: Key[]): Key[] {
    let start = ids.length;
    while (start && !this.byId.has(ids[start - 1])) start--;
    return start ? ids.slice(start) : [];
  }

  /**
   * The ids of the rows that may have moved past the loaded pages on the server: those at the end of `entities` that other rows
   * have overtaken. The rows [1, 2] show as [2, 1] whether row 1 has moved by one place or to the very end. If nothing has
   * changed, it is the last row, since moving that one further down would not show.
   */
  private movedToTheEnd(entities: readonly T[], ids: Key[]): Key[] {
    if (isSameList(entities, this.results.entities)) return ids.slice(-1);
    const oldIndexes = new Map(this.shown.toArray().map(({ id }, index) => [id, index]));
    let [moved, highest]: [Key[], number] = [[], -1];
    for (const id of ids.filter((each) => oldIndexes.has(each))) {
      if (oldIndexes.get(id)! < highest) moved.push(id);
      else [moved, highest] = [[], oldIndexes.get(id)!];
    }
    return moved;
  }

  private show(entity: T, id: Key, next?: Row<T>): Row<T> {
    const row: Row<T> = { entity, id, previous: undefined, next: undefined };
    this.shown.add(row, next);
    if (id !== undefined) this.byId.set(id, row);
    return row;
  }

  /** Puts a shown row in front of `next`, or else last. */
  private move(row: Row<T>, next: Row<T> | undefined): void {
    this.shown.remove(row);
    this.shown.add(row, next);
  }

  private takeOut(row: Row<T>): void {
    this.shown.remove(row);
    this.byId.delete(row.id);
    this.placedInDoubt.delete(row);
    this.total--;
  }

  private noteChange(): void {
    this.version++;
    this.snapshot = undefined;
  }
}
