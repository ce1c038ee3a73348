import { reactivity } from './framework';

/** The watched cells that may have changed since the last `publish`. */
const touched: Cell[] = [];
let collect: ((cell: Cell) => void) | undefined;

/** One value that somebody is watching. It exists only for as long as somebody does. */
export class Cell {
  readonly watchers = new Set<() => void>();
  /** The reactive framework's own record for this cell. */
  atom: { reportObserved(): unknown } | undefined = undefined;
  isTouched = false;
  value: unknown;

  constructor(
    readonly get: () => unknown,
    private readonly id: unknown,
    private readonly home: Map<unknown, Cell>,
  ) {
    this.value = get();
    home.set(id, this);
  }

  unwatch(watcher: () => void): void {
    if (this.watchers.delete(watcher) && !this.watchers.size) this.home.delete(this.id);
  }
}

/** Makes plain fields observable. State that nobody watches costs one check for each change. */
export class Cells {
  private cells: Map<unknown, Cell> | undefined = undefined;

  /** Returns `get()`, and subscribes whoever is reading. One `id` must always stand for the same value. */
  read<T>(id: unknown, get: () => T): T {
    const isTracking = reactivity?.isTracking();
    if (isTracking || collect) {
      publish();
      const cell = this.cells?.get(id) ?? new Cell(get, id, (this.cells ??= new Map()));
      collect?.(cell);
      if (isTracking) reactivity?.observe(cell);
    }
    return get();
  }

  /** Notes that one value may have changed. Call it inside `act`. */
  touch(id: unknown): void {
    const cell = this.cells?.get(id);
    if (cell) enqueue(cell);
  }

  touchAll(): void {
    if (this.cells) for (const cell of this.cells.values()) enqueue(cell);
  }
}

function enqueue(cell: Cell): void {
  if (!cell.isTouched) touched.push(cell);
  cell.isTouched = true;
}

/**
 * Tells watchers about the values that really changed. It is put off until the user's code is about to run,
 * so a flag that rises and falls within one step (a cache hit) disturbs nobody.
 */
export function publish(): void {
  while (touched.length) {
    const cell = touched.pop()!;
    cell.isTouched = false;
    const value = cell.get();
    if (Object.is(value, cell.value)) continue;
    cell.value = value;
    for (const watcher of cell.watchers) watcher();
  }
}

/** Runs `read`, and hands over each cell that it reads. */
export function collecting<T>(onCell: (cell: Cell) => void, read: () => T): T {
  const outer = collect;
  collect = onCell;
  try {
    return read();
  } finally {
    collect = outer;
  }
}
