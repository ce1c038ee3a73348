import { misuse } from './errors';
import { entryOf, isFunction, isObject, rawOf } from './values';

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

const kinds = new WeakMap<object, string>();

/** The name of the built-in class, of any realm, whose direct instance the value is. Subclasses can hold more than they show. */
export function kindOf(value: object): string {
  const prototype = Reflect.getPrototypeOf(value);
  if (!prototype) return 'Object';
  return entryOf(kinds, prototype, () => {
    const own = (name: PropertyKey): unknown => Reflect.getOwnPropertyDescriptor(prototype, name)?.value;
    const type = own('constructor');
    // A fake clock replaces `Date`, and `URL` is not native everywhere.
    if (prototype === Date.prototype) return 'Date';
    if (prototype === globalThis.URL?.prototype || own(Symbol.toStringTag) === 'URL') return 'URL';
    if (isFunction(type) && /^function \w+\(.*\)\s*{\s*\[native code]\s*}$/.test(String(type).trim())) return type.name;
    // MobX's array where it has no proxies.
    return own('spliceWithArray') ? 'Array' : '';
  });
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
    const kind = kindOf(value);
    const fields = value as Record<PropertyKey, unknown>;
    if (kind === 'Array') return `[${Array.from(value as unknown[], inner)}]`;
    if (kind === 'Object') {
      const names = Reflect.ownKeys(value).filter((name) => Object.prototype.propertyIsEnumerable.call(value, name));
      values -= names.length; // Only values count towards the limit, not their names.
      return `{${names.map((name) => `${inner(name)}=${inner(fields[name])}`).sort()}}`;
    }
    if (kind === 'Map' || fields.isMobXObservableMap) {
      return `M{${Array.from(value as Map<unknown, unknown>, ([key, item]) => `${inner(key)}=${inner(item)}`).sort()}}`;
    }
    if (kind === 'Set' || fields.isMobXObservableSet) return `S{${Array.from(value as Set<unknown>, inner).sort()}}`;
    if (kind === 'Date') return `D${+value}`;
    if (kind === 'RegExp' || kind === 'URL') return kind + inner(String(value));
    return identityOf(rawOf(value));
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

/** The key of a list of arguments that compares objects by identity alone. */
export function shallowKeyOf(args: readonly unknown[]): Key {
  return MARK + args.map((arg) => (isObject(arg) ? identityOf(arg) : encode(arg, 1, ''))).join();
}

/** The key of a list of arguments by content, or by identity if that is refused. */
export function lenientKeyOf(args: readonly unknown[]): Key {
  try {
    return keyOfArguments(args, '');
  } catch {
    return shallowKeyOf(args);
  }
}
