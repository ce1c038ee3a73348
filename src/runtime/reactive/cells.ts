/** A way of observing, such as MobX's reactions. */
export interface Reader {
  /** Whether one of its observers is running. */
  isTracking(): boolean;
  link(cell: Cell): Link;
}

/** One reader's own record for one cell. */
export interface Link {
  readonly reader: Reader;
  next: Link | undefined;
  /** Subscribes the running observer. */
  observe(): void;
  /** Tells the observers that the value has changed. */
  notify(): void;
}

export const readers: Reader[] = [];
/** The cells that may have changed since the last `publish`. */
const touched: Cell[] = [];

type Getter = (source: never) => unknown;

/** One value that somebody is watching. */
export class Cell {
  links: Link | undefined = undefined;
  isTouched = false;
  value: unknown;

  constructor(
    readonly source: Watchable,
    readonly get: Getter,
    public next: Cell | undefined,
  ) {
    this.value = get(source as never);
  }

  observeBy(reader: Reader): void {
    let link = this.links;
    while (link && link.reader !== reader) link = link.next;
    if (!link) {
      link = reader.link(this);
      link.next = this.links;
      this.links = link;
    }
    link.observe();
  }

  /** The cell goes with its last link. */
  unlink(link: Link): void {
    const { source } = this;
    this.links = without(this.links, link);
    if (this.links) return;
    source.cells = without(source.cells, this);
    if (!source.cells) source.onUnwatched?.();
  }
}

function without<T extends { next: T | undefined }>(first: T | undefined, item: T): T | undefined {
  if (first === item) return item.next;
  if (first) first.next = without(first.next, item);
  return first;
}

/** Makes plain fields observable. State that nobody watches costs one check for each change. */
export class Watchable {
  cells: Cell | undefined = undefined;

  /** Only what could be freed if nobody watched it has this. A reader must then let go of it when it can. */
  onUnwatched?(): void;

  /** Returns `get(this)`, and subscribes whoever is reading. The function stands for the value, so it must keep its identity. */
  read<T>(get: (source: this) => T): T {
    for (const reader of readers) {
      if (!reader.isTracking()) continue;
      publish();
      let cell = this.cells;
      while (cell && cell.get !== get) cell = cell.next;
      (cell ?? (this.cells = new Cell(this, get, this.cells))).observeBy(reader);
    }
    return get(this);
  }

  /** Notes that its values may have changed. Call it inside `actApart`. */
  touch(): void {
    for (let cell = this.cells; cell; cell = cell.next) {
      if (!cell.isTouched) touched.push(cell);
      cell.isTouched = true;
    }
  }
}

/**
 * Tells readers about the values that really changed. It is put off until the user's code is about to run,
 * so a flag that rises and falls within one action (a cache hit) disturbs nobody.
 */
export function publish(): void {
  while (touched.length) {
    const cell = touched.pop()!;
    cell.isTouched = false;
    const value = cell.get(cell.source as never);
    if (Object.is(value, cell.value)) continue;
    cell.value = value;
    for (let link = cell.links; link; link = link.next) link.notify();
  }
}
