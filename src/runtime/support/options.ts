import { misuse } from './errors';
import { isFunction, isRecord, show } from './values';

/** A test for a value, and the words that finish "must be …". */
export type Rule = readonly [test: (value: unknown) => boolean, expected: string];
export type Rules = Record<string, Rule>;

export const aFunction: Rule = [isFunction, 'a function'];
export const aBoolean: Rule = [(value) => typeof value === 'boolean', 'true or false'];
export const anArray: Rule = [Array.isArray, 'an array'];
export const aName: Rule = [(value) => typeof value === 'symbol' || (typeof value === 'string' && value !== ''), 'a name'];
export const aDelay: Rule = [(value) => typeof value === 'number' && value >= 0, 'a number of ms from 0'];

/** `Infinity` passes, and means no limit. */
export function aCount(least: number): Rule {
  return [(value) => typeof value === 'number' && value >= least && Math.floor(value) === value, `a whole number from ${least}`];
}

export function either([first, one]: Rule, [second, other]: Rule): Rule {
  return [(value) => first(value) || second(value), `${one} or ${other}`];
}

export function check(where: string, name: string, value: unknown, [test, expected]: Rule): void {
  if (!test(value)) misuse(where, `${name} must be ${expected}, not ${show(value)}`);
}

/** Refuses unknown names unless `isOpen`, bad values and missing `required` ones. An `undefined` option counts as left out. */
export function checkOptions(
  where: string,
  options: unknown,
  rules: Rules,
  required: readonly string[] = [],
  isOpen = false,
): void {
  if (!isRecord(options)) misuse(where, `options must be an object, not ${show(options)}`);
  for (const name in options) {
    if (!isOpen && !Object.hasOwn(rules, name))
      misuse(where, `unknown option '${name}' (it takes ${Object.keys(rules).join(', ')})`);
  }
  for (const name in rules) {
    if (options[name] !== undefined || required.includes(name)) check(where, name, options[name], rules[name]);
  }
}
