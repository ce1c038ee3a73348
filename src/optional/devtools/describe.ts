import { kindOf } from '../../runtime/support/keys';
import { isFunction, isObject } from '../../runtime/support/values';

const MAX_LENGTH = 200;
const MAX_ITEMS = 6;
const MAX_DEPTH = 2;

function cut(text: string, length: number): string {
  // Copied, since a slice keeps the whole of a long string alive.
  return text.length > length ? `${[...text.slice(0, length)].join('')}…` : text;
}

function some<T>(items: Iterable<T>, describe: (item: T) => string): string {
  const texts: string[] = [];
  for (const item of items) if (texts.push(texts.length < MAX_ITEMS ? describe(item) : '…') > MAX_ITEMS) break;
  return texts.join(', ');
}

function describeAt(value: unknown, depth: number): string {
  if (typeof value === 'string') return `'${cut(value, 60)}'`;
  if (!isObject(value)) return String(value);
  if (isFunction(value)) return `${value.name || 'a function'}()`;
  if (value instanceof Error) return `${value.name}: ${cut(String(value.message), MAX_LENGTH)}`;
  if (value instanceof File) return `File '${cut(value.name, 60)}'`;
  const kind = kindOf(value);
  const inner = (item: unknown): string => describeAt(item, depth + 1);
  if (kind === 'Date' || kind === 'URL' || kind === 'RegExp') return String(value);
  if (kind === 'Array') return `[${depth < MAX_DEPTH ? some(value as unknown[], inner) : '…'}]`;
  // An instance shows its class alone: its getters are not the timeline's to run.
  if (kind !== 'Object') return value.constructor?.name || 'an object';
  return `{${depth < MAX_DEPTH ? some(Object.keys(value), (name) => `${cut(name, 30)}: ${inner(Reflect.get(value, name))}`) : '…'}}`;
}

/** Values as a short text, however large, cyclic or hostile they are. */
export function describe(values: readonly unknown[]): string {
  try {
    return cut(
      some(values, (value) => describeAt(value, 0)),
      MAX_LENGTH,
    );
  } catch {
    return '(cannot be read)';
  }
}
