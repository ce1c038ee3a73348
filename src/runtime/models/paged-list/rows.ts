import type { Key } from '../../support/keys';
import { List, type Linked } from '../../support/list';
import type { LoadedPage } from './fetch-pages';

export interface PagedResults<T> {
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

/** The rows of a list, and how far into the server's rows they reach. An edit takes constant time until `results` is read. */
export class Rows<T> {
  /** Rises with each change. */
  version = 0;
  total = 0;
  page = 0;
  /** The server's rows before this position are all accounted for. A removal moves it back. */
  offset = 0;
  /** Edits that moved the server's rows since the pending request was made, which its answer may or may not reflect. */
  shiftsInFlight = 0;
  readonly removed = new Set<Key>();
  private shown = new List<Row<T>>();
  private readonly byId = new Map<Key, Row<T>>();
  /** Rows inserted since the last page, which `offset` does not count. */
  private readonly inserted = new Set<Key>();
  /** Rows that are shown although a removal may have hidden a row before them. */
  private readonly beyondGap = new Set<Row<T>>();
  private snapshot: PagedResults<T> | undefined = undefined;

  get size(): number {
    return this.shown.size;
  }

  get results(): PagedResults<T> {
    return (this.snapshot ??= { entities: this.shown.toArray().map((row) => row.entity), total: this.total, page: this.page });
  }

  assign(results: PagedResults<T>, ids?: Key[]): void {
    this.shown = new List();
    this.byId.clear();
    this.beyondGap.clear();
    results.entities.forEach((entity, index) => this.show(entity, ids?.[index]));
    this.total = results.total;
    this.page = results.page;
    this.noteChange();
    this.snapshot = results;
  }

  /** Takes the rows as writes that the server has accepted have left them. */
  rewrite(entities: readonly T[], ids: Key[] | undefined): void {
    const [old, beyondGap] = [new Set(this.byId.keys()), [...this.beyondGap]];
    this.assign({ entities, total: this.total + entities.length - this.size, page: this.page }, ids);
    for (const id of ids ?? []) if (!old.delete(id)) this.inserted.add(id);
    for (const id of old) if (!this.inserted.delete(id)) this.offset = Math.max(0, this.offset - 1);
    for (const { id } of beyondGap) if (this.byId.has(id)) this.beyondGap.add(this.byId.get(id)!);
  }

  clear(): void {
    this.assign({ entities: [], total: 0, page: 0 });
    this.offset = 0;
  }

  /** Adds a page's new rows, and returns whether more pages follow. */
  append(loaded: LoadedPage<T>, perPage: number): boolean {
    const { entities, ids, page } = loaded;
    const start = (page - 1) * perPage;
    // A cursor keeps its place however the rows move.
    const followsOn = this.offset >= start || loaded.nextCursor !== undefined;
    const isShort = loaded.isLast && entities.length < perPage;
    const added: Row<T>[] = [];
    let total = loaded.total ?? this.total;

    entities.forEach((entity, index) => {
      const id = ids?.[index];
      const known = this.byId.get(id);
      if (this.removed.has(id)) {
        if (loaded.total !== undefined) total--;
      } else if (!known) added.push(this.show(entity, id));
      // Its place is certain now, so it moves there.
      else if (followsOn && this.beyondGap.delete(known)) added.push(known);
    });
    const gap = followsOn && this.beyondGap.size ? this.shown.toArray().find((row) => this.beyondGap.has(row)) : undefined;
    for (const row of added) {
      this.shown.remove(row);
      this.shown.add(row, gap);
      if (!followsOn) this.beyondGap.add(row);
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

  /** Puts a row at `at`. With none, a row that is shown already is replaced where it stands, and a new one goes first. */
  insert(entity: T, id: Key, at: number | undefined): void {
    const old = this.byId.get(id);
    this.removed.delete(id);
    if (old && at === undefined) return this.replace(id, entity, id);
    if (old) this.hide(old);
    else this.inserted.add(id);
    let next = (at ?? 0) < this.size ? this.shown.first : undefined;
    for (let index = 0; next && index < (at ?? 0); index++) next = next.next;
    this.show(entity, id, next);
    this.total++;
    this.noteChange();
  }

  /** Replaces a row, whose id may change with it. */
  replace(id: Key, entity: T, newId: Key): void {
    const [row, namesake] = [this.byId.get(id)!, this.byId.get(newId)];
    if (namesake && namesake !== row) this.hide(namesake);
    if (newId !== id) this.byId.delete(id);
    this.byId.set(newId, Object.assign(row, { entity, id: newId }));
    this.noteChange();
  }

  remove(id: Key): boolean {
    const row = this.byId.get(id);
    if (!this.removed.has(id)) this.shiftsInFlight++;
    this.removed.add(id);
    if (!row) return false;
    this.hide(row);
    if (!this.inserted.delete(id)) this.offset = Math.max(0, this.offset - 1);
    this.noteChange();
    return true;
  }

  private show(entity: T, id: Key, next?: Row<T>): Row<T> {
    const row: Row<T> = { entity, id, previous: undefined, next: undefined };
    this.shown.add(row, next);
    if (id !== undefined) this.byId.set(id, row);
    return row;
  }

  private hide(row: Row<T>): void {
    this.shown.remove(row);
    this.byId.delete(row.id);
    this.beyondGap.delete(row);
    this.total--;
  }

  private noteChange(): void {
    this.version++;
    this.snapshot = undefined;
  }
}
