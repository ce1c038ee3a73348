/** A class, because MobX would replace a plain object with a copy. */
class LiveView {}

/** A read-only object whose fields are read anew each time. They are own properties, so a spread takes a snapshot. */
export function liveView<T, Source>(
  getters: { [K in keyof T]: (source: Source) => T[K] },
  read: (get: (source: Source) => unknown) => unknown,
  constants?: object,
): T {
  const view = Object.assign(new LiveView(), constants);
  for (const name in getters) Object.defineProperty(view, name, { get: () => read(getters[name]), enumerable: true });
  return Object.freeze(view) as T;
}
