import { hiddenFieldAdvice, labelOf } from '../state/member';
import { entryOf, type AnyFunction } from '../support/values';
import { unprovenFields, type FieldMember } from './fields';

// A legacy decorator cannot see a field that is defined, not assigned, and a command is not told which field it goes into.
// All that can be done is to warn. The evidence is the source text of the class, and the stack when the command was made.

const initializers = new WeakMap<FieldMember, string>();

/** The expression that starts at `from`, going by its brackets. */
function expressionAt(source: string, from: number): string {
  let end = from;
  for (let depth = 0; end < source.length; end++) {
    if ('([{'.includes(source[end])) depth++;
    else if (')]}'.includes(source[end]) ? --depth < 0 : !depth && ';,'.includes(source[end])) break;
  }
  return source.slice(from, end);
}

/** The call with which the class defines the field, as `save = f()` or `define(this, 'save', f())`; '' if it does not. */
function initializerOf(member: FieldMember, prototype: object): string {
  return entryOf(initializers, member, () => {
    const source = String(prototype.constructor);
    const name = String(member.name).replace(/\W/g, '\\$&');
    const found = new RegExp(`(?:[\\s;{}]${name}\\s*=|this,\\s*["']${name}["'],)(?=[\\s\\w$.]*\\()`).exec(source);
    return found ? expressionAt(source, found.index + found[0].length) : '';
  });
}

/** Whether a function that is written elsewhere may be the one in this expression: it is named, or none is written out. */
function mayReferTo(initializer: string, { name }: AnyFunction): boolean {
  return !!initializer && (initializer.includes(name.replace('bound ', '')) || !/=>|\)\s*{/.test(initializer));
}

/** Call it where a command is made. Returns what `warnIfHidden` needs, or undefined if no class hides a field. */
export function noteBirth(): Error | undefined {
  for (const [member, prototype] of unprovenFields) {
    if (initializerOf(member, prototype)) return new Error();
    unprovenFields.delete(member);
  }
  return undefined;
}

/** Call it when a command runs that no field has taken over. Warns once for each field that it was meant for. */
export function warnIfHidden({ stack = '' }: Error, execute: AnyFunction): void {
  const text = String(execute);
  const names = stack.split(/[^\w$]+/);
  for (const [member, prototype] of unprovenFields) {
    const { constructor } = prototype;
    const initializer = initializerOf(member, prototype);
    const isMeant = String(constructor).includes(text)
      ? initializer.includes(text)
      : !member.hasWorked && mayReferTo(initializer, execute);
    if (!isMeant || !names.includes(constructor.name)) continue;
    unprovenFields.delete(member);
    console.warn(`underway: ${hiddenFieldAdvice(labelOf(prototype, member.name))}`);
  }
}
