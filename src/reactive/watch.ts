import { noop } from '../support/values';
import { afterAct } from './act';
import { collecting, type Cell } from './cells';

/**
 * An observer for code with no reactive framework. Calls `onChange` with a new `read()` after each step that
 * changed something it read. Returns the function that stops it.
 */
export function watch<T>(read: () => T, onChange: (value: T) => void): () => void {
  let cells = new Set<Cell>();
  let isDue = false;
  let rerun = (): void => {
    isDue = false;
    onChange(subscribe());
  };

  function schedule(): void {
    if (!isDue) afterAct.push(() => rerun());
    isDue = true;
  }

  function subscribe(): T {
    const before = cells;
    cells = new Set();
    const value = collecting((cell) => {
      cells.add(cell);
      cell.watchers.add(schedule);
    }, read);
    for (const cell of before) if (!cells.has(cell)) cell.unwatch(schedule);
    return value;
  }

  subscribe();
  return () => {
    rerun = noop;
    for (const cell of cells) cell.unwatch(schedule);
  };
}
