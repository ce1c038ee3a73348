import { actApart, afterAct, context, within } from './act';
import { readers, type Cell, type Link, type Reader } from './cells';

const reader: Reader = {
  isTracking: () => context.scope instanceof Watcher,
  link: (cell) => new Watchers(cell),
};

/** Those who watch one cell. */
class Watchers implements Link {
  readonly reader = reader;
  next: Link | undefined = undefined;
  private readonly all = new Set<Watcher<unknown>>();

  constructor(private readonly cell: Cell) {}

  observe(): void {
    const watcher = context.scope as Watcher<unknown>;
    this.all.add(watcher);
    watcher.links.add(this);
  }

  notify(): void {
    for (const watcher of this.all) watcher.schedule();
  }

  remove(watcher: Watcher<unknown>): void {
    if (this.all.delete(watcher) && !this.all.size) this.cell.unlink(this);
  }
}

class Watcher<T> {
  links = new Set<Watchers>();
  private isDue = false;
  private isStopped = false;

  constructor(private readonly callbacks: { read(): T; onChange(value: T): unknown }) {}

  schedule(): void {
    if (this.isDue) return;
    this.isDue = true;
    afterAct.push(() => {
      this.isDue = false;
      return this.isStopped || this.callbacks.onChange(this.look());
    });
  }

  look(): T {
    const before = this.links;
    this.links = new Set();
    try {
      return within(this, this.callbacks.read);
    } finally {
      for (const link of before) if (!this.links.has(link)) link.remove(this);
      if (this.isStopped) this.stop();
    }
  }

  stop(): void {
    this.isStopped = true;
    for (const link of this.links) link.remove(this);
  }
}

/**
 * An observer for code with no reactive framework. Calls `onChange` with a new `read()` after each action that
 * changed something it read. Returns the function that stops it.
 */
export function watch<T>(read: () => T, onChange: (value: T) => unknown): () => void {
  if (!readers.includes(reader)) readers.push(reader);
  const watcher = new Watcher({ read, onChange });
  try {
    actApart(() => watcher.look());
  } catch (error) {
    watcher.stop();
    throw error;
  }
  return () => watcher.stop();
}
