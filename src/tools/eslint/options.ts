import type { Use } from './decorators';
import { valueOf } from './origins';
import { isFunction, keyName, type Node, type Source } from './syntax';

/** The option that can be given alone, as in `@limit(2)`. */
const SHORTHANDS: Record<string, string | undefined> = {
  coalesce: 'key',
  debounce: 'wait',
  limit: 'concurrency',
  throttle: 'ms',
};

/** The options of a policy, by name. Undefined if the file does not show them all. */
export function optionsOf(source: Source, { name, options, isListed }: Use): Map<string, Node> | undefined {
  if (isListed) return undefined;
  if (!options) return new Map();
  const value = valueOf(source, options);
  if (value.type !== 'ObjectExpression') {
    const shorthand = SHORTHANDS[name];
    return shorthand && (isFunction(value) || /^(Literal|BinaryExpression)$/.test(value.type))
      ? new Map([[shorthand, value]])
      : undefined;
  }
  const found = new Map<string, Node>();
  for (const each of value.properties) {
    if (each.type !== 'Property' || each.computed) return undefined;
    found.set(keyName(each.key, false), valueOf(source, each.value));
  }
  return found;
}
