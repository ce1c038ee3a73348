import { misuse } from './errors';
import { entryOf, isObject } from './values';

/** A primitive that is equal, as a `Map` sees it, for equal contents and for nothing else. */
export type Key = string | number | bigint | boolean | symbol | null | undefined;

const MAX_DEPTH = 100;
const MAX_VALUES = 100_000;
/** Starts every encoded key. A string that starts with it is encoded too, so the two kinds never meet. */
const MARK = '\0';

const identities = new WeakMap<WeakKey, number>();
/** For symbols that cannot be held weakly: registered ones, and all of them in older engines. */
const lastingIdentities = new Map<WeakKey, number>();
let lastIdentity = 0;

function identityOf(value: WeakKey): string {
  const next = (): number => ++lastIdentity;
  try {
    return `#${entryOf(identities, value, next)}`;
  } catch {
    return `#${entryOf(lastingIdentities, value, next)}`;
  }
}

function encode(root: unknown, rootDepth: number, where: string): string {
  let values = 0;

  function visit(value: unknown, depth: number): string {
    if (values++ > MAX_VALUES || (depth > MAX_DEPTH && isObject(value))) {
      misuse(
        where,
        'the key is cyclic, deeper than 100 or larger than 100,000 values; give a `key` option that returns a small one',
      );
    }
    if (typeof value === 'string') return `"${value.length}:${value}`;
    if (typeof value === 'symbol') return identityOf(value);
    if (!isObject(value)) return typeof value === 'bigint' ? `${value}n` : String(value);

    const inner = (item: unknown): string => visit(item, depth + 1);
    // Subclasses can hold more than their content shows, so only the exact kinds are opened.
    const kind: unknown = Object.getPrototypeOf(value);
    const fields = value as Record<PropertyKey, unknown>;
    if (kind === Array.prototype) return `[${Array.from(value as unknown[], inner)}]`;
    if (kind === Object.prototype || kind === null) {
      const names = Reflect.ownKeys(value).filter((name) => Object.prototype.propertyIsEnumerable.call(value, name));
      return `{${names.map((name) => (values--, `${inner(name)}=${inner(fields[name])}`)).sort()}}`;
    }
    if (kind === Map.prototype || fields.isMobXObservableMap) {
      return `M{${Array.from(value as Map<unknown, unknown>, ([key, item]) => `${inner(key)}=${inner(item)}`).sort()}}`;
    }
    if (kind === Set.prototype || fields.isMobXObservableSet) return `S{${Array.from(value as Set<unknown>, inner).sort()}}`;
    if (kind === Date.prototype) return `D${+value}`;
    if (kind === RegExp.prototype) return `R${inner(String(value))}`;
    if (kind === globalThis.URL?.prototype) return `U${inner(String(value))}`;
    return identityOf(value);
  }

  return visit(root, rootDepth);
}

/** A snapshot of a value to compare by. `where` names the member if the value is refused. */
export function keyOf(value: unknown, where: string): Key {
  const isItsOwnKey = typeof value === 'string' ? value[0] !== MARK : !isObject(value);
  return isItsOwnKey ? (value as Key) : MARK + encode(value, 1, where);
}

export function keyOfArguments(args: readonly unknown[], where: string): Key {
  return args.length === 1 ? keyOf(args[0], where) : MARK + MARK + encode(args, 0, where);
}
