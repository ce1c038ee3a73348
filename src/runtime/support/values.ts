// eslint-disable-next-line @typescript-eslint/no-explicit-any -- only `any` accepts every signature
export type AnyFunction = (this: any, ...args: any[]) => unknown;

export function noop(): void {}

export function isFunction(value: unknown): value is AnyFunction {
  return typeof value === 'function';
}

/** Whether the value can have properties of its own: functions count. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}

/** Whether the value could hold options: an object that is neither a function nor an array. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function hasMethod<K extends PropertyKey>(value: unknown, name: K): value is Record<K, AnyFunction> {
  return isFunction((value as Record<K, unknown> | undefined)?.[name]);
}

/** A value in a few words, for an error message. */
export function show(value: unknown): string {
  if (isObject(value)) return isFunction(value) ? 'a function' : Array.isArray(value) ? 'an array' : 'an object';
  return typeof value === 'string' ? `'${value}'` : String(value);
}

/** The entry of a `Map` or `WeakMap`, made on first use. */
export function entryOf<K, V>(map: { get(key: K): V | undefined; set(key: K, value: V): unknown }, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

export function isSameList(one: readonly unknown[], other: readonly unknown[]): boolean {
  return one.length === other.length && one.every((item, index) => Object.is(item, other[index]));
}

/** The object behind a proxy of Vue's, so that both have one state. */
export function rawOf<T extends object>(object: T): T {
  const raw = (object as { __v_raw?: T }).__v_raw;
  return raw ? rawOf(raw) : object;
}

/** Tells Vue to make no proxy of this class's instances, through which their private members could not be reached. */
export function refuseProxies({ prototype }: { prototype: object }): void {
  Object.defineProperty(prototype, '__v_skip', { value: true });
}
