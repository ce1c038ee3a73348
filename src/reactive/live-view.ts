import type { Cells } from './cells';

/** A class, because MobX would replace a plain object with a copy. */
class LiveView {}

/** A read-only object whose fields are observable one by one. They are own properties, so a spread takes a snapshot. */
export function liveView<T>(cells: Cells, getters: { [K in keyof T]: () => T[K] }): T {
  const view = new LiveView();
  for (const name in getters) Object.defineProperty(view, name, { get: () => cells.read(name, getters[name]), enumerable: true });
  return Object.freeze(view) as T;
}
