import { misuse } from '../support/errors';
import { aName, checkOptions, type Rules } from '../support/options';
import { isFunction, isRecord, show } from '../support/values';
import { declare, membersDeclaredOn, type Layer, type MemberName } from '../state/member';
import { isDecoration, siteOf, type Site } from './dialects';
import { FieldMember } from './fields';
import { MethodMember } from './methods';
import { wrap } from './wrappers';

/** What sets one decorator apart from the rest. */
export interface Definition<Options> {
  name: string;
  rules: Rules;
  required?: string[];
  /** Whether options that have no rule are let through. */
  isOpen?: boolean;
  /** The option that a lone value stands for, as in `@limit(2)`. */
  shorthand?: string;
  /** Whether only a field that holds a command can be decorated. */
  needsCommand?: boolean;
  /** `site` is undefined for a function wrapper. */
  toLayer(options: Options, where: string, site: Site | undefined): Layer;
}

function decorate<Options>(definition: Definition<Options>, given: unknown, args: unknown[]): unknown {
  const site = siteOf(definition.name, args);
  const { name, isStatic, method } = site;
  const where = `@${definition.name} on ${site.label}`;
  const options = optionsOf(definition, given, where, !method);
  if (method && definition.needsCommand) misuse(where, 'this is a method, not a field that holds a command; use @trackAsync');
  const layer = definition.toLayer(options, where, site);

  const known = membersDeclaredOn(site.home, isStatic).find((member) => member.name === name);
  if (method) {
    const member = known instanceof MethodMember ? known : new MethodMember(name, isStatic, site.label);
    if (member !== known) declare(site.home, member);
    if (isStatic) site.withClass((type) => (member.homeClass = type));
    return site.replaceMethod(member.addAbove(method, layer));
  }

  const member = known instanceof FieldMember ? known : new FieldMember(name, isStatic);
  const { property = member.property } = options;
  if (property !== (member.property ?? property)) misuse(where, 'another decorator names a different property');
  member.property = property;
  member.needsCommand ||= !!definition.needsCommand || property !== undefined;
  member.addLayer(layer);
  if (member === known) return undefined;
  const replacement = site.takeField(member);
  declare(site.home, member);
  return replacement;
}

function optionsOf<Options>(
  { rules, required, shorthand, isOpen }: Definition<Options>,
  given: unknown = {},
  where: string,
  isField?: boolean,
): Options & { property?: MemberName } {
  const options = shorthand && !isRecord(given) ? { [shorthand]: given } : given;
  checkOptions(where, options, isField ? { ...rules, property: aName } : rules, required, isOpen);
  // A copy, so that what was checked is what is used.
  return { ...(options as Options & object) };
}

/** Makes the one function that is a decorator in both dialects, bare or with options, and a function wrapper. */
export function defineDecorator<Options>(definition: Definition<Options>): unknown {
  return (...args: unknown[]): unknown => {
    const [first, second] = args;
    if (isDecoration(args)) return decorate(definition, undefined, args);
    if (isFunction(first)) {
      const where = `${definition.name}(${first.name || 'anonymous'})`;
      return wrap(first, definition.toLayer(optionsOf(definition, second, where), where, undefined));
    }
    if (args.length > 1) misuse(definition.name, `expected a function to wrap, not ${show(first)}`);
    return (...decoration: unknown[]) => decorate(definition, first, decoration);
  };
}
