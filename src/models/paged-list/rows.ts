import type { Key } from '../../support/keys';
import type { LoadedPage } from './fetch-pages';

export interface PagedResults<T> {
  readonly entities: readonly T[];
  /** The server's total, corrected for local edits and a short last page; without one, the rows so far. */
  readonly total: number;
  /** The highest page loaded. */
  readonly page: number;
}

/** The rows of a list, and how far into the server's rows they reach. Each change makes a new `results`. */
export class Rows<T> {
  results: PagedResults<T> = { entities: [], total: 0, page: 0 };
  /** The server's rows before this position are all accounted for. A removal moves it back. */
  offset = 0;
  /** Edits that moved the server's rows since the pending request was made, which its answer may or may not reflect. */
  shiftsInFlight = 0;
  readonly removed = new Set<Key>();
  private ids: Key[] = [];
  private known = new Set<Key>();
  /** Rows inserted since the last page, which `offset` does not count. */
  private readonly inserted = new Set<Key>();
  /** Rows that are shown although a removal may have hidden a row before them. */
  private readonly beyondGap = new Set<Key>();

  assign(results: PagedResults<T>, ids: Key[] = []): void {
    this.results = results;
    this.ids = ids;
    this.known = new Set(ids);
    this.beyondGap.clear();
  }

  clear(): void {
    this.assign({ entities: [], total: 0, page: 0 });
    this.offset = 0;
  }

  /** Adds a page's new rows, and returns whether more pages follow. */
  append(loaded: LoadedPage<T>, perPage: number): boolean {
    const { entities, ids, page } = loaded;
    const start = (page - 1) * perPage;
    const followsOn = this.offset >= start;
    const shown = [...this.results.entities];
    const added: T[] = ids ? [] : [...entities];
    const addedIds: Key[] = [];
    let total = loaded.total ?? this.results.total;

    ids?.forEach((id, index) => {
      if (this.removed.has(id)) {
        if (loaded.total !== undefined) total--;
      } else if (!this.known.has(id)) {
        this.known.add(id);
        if (!followsOn) this.beyondGap.add(id);
        added.push(entities[index]);
        addedIds.push(id);
      } else if (followsOn && this.beyondGap.delete(id)) {
        // Its place is certain now, so it moves there.
        const from = this.ids.indexOf(id);
        added.push(...shown.splice(from, 1));
        addedIds.push(...this.ids.splice(from, 1));
      }
    });
    const gap = followsOn && this.beyondGap.size ? this.ids.findIndex((id) => this.beyondGap.has(id)) : -1;
    insertAll(shown, gap < 0 ? Infinity : gap, added);
    insertAll(this.ids, gap < 0 ? Infinity : gap, addedIds);

    this.inserted.clear();
    if (followsOn) this.offset = Math.max(0, start + Math.min(entities.length, perPage) - this.shiftsInFlight);
    const isShort = followsOn && entities.length < perPage;
    this.results = {
      entities: shown,
      total: isShort ? shown.length : Math.max(total, shown.length),
      page: Math.max(page, this.results.page),
    };
    return !followsOn || !loaded.isLast;
  }

  find(id: Key): T | undefined {
    return this.known.has(id) ? this.results.entities[this.ids.indexOf(id)] : undefined;
  }

  /** Puts a row at `at`. With none, a row that is shown already is replaced where it stands, and a new one goes first. */
  insert(entity: T, id: Key, at: number | undefined): void {
    const index = this.ids.indexOf(id);
    if (index < 0) this.inserted.add(id);
    else this.splice(index, 1);
    this.removed.delete(id);
    if (at !== undefined) this.beyondGap.delete(id);
    this.splice(at ?? Math.max(index, 0), 0, [entity, id]);
  }

  /** Replaces a row, whose id may change with it. */
  replace(id: Key, entity: T, newId: Key): void {
    if (newId !== id && this.known.has(newId)) this.splice(this.ids.indexOf(newId), 1);
    this.splice(this.ids.indexOf(id), 1, [entity, newId]);
    if (this.beyondGap.delete(id)) this.beyondGap.add(newId);
  }

  remove(id: Key): boolean {
    const index = this.ids.indexOf(id);
    if (!this.removed.has(id)) this.shiftsInFlight++;
    this.removed.add(id);
    if (index < 0) return false;
    this.beyondGap.delete(id);
    this.splice(index, 1);
    if (!this.inserted.delete(id)) this.offset = Math.max(0, this.offset - 1);
    return true;
  }

  private splice(index: number, count: number, ...rows: [entity: T, id: Key][]): void {
    const { total, page } = this.results;
    const entities = [...this.results.entities];
    entities.splice(index, count, ...rows.map(([entity]) => entity));
    for (const id of this.ids.splice(index, count, ...rows.map(([, id]) => id))) this.known.delete(id);
    for (const [, id] of rows) this.known.add(id);
    this.results = { entities, total: total + rows.length - count, page };
  }
}

/** `splice` with a spread would overflow the stack on a large page. */
function insertAll<T>(array: T[], index: number, items: T[]): void {
  const tail = array.splice(index);
  for (const item of items.concat(tail)) array.push(item);
}
