import { framework } from '../reactive/framework';
import { labelOf, type MemberName } from '../state/member';
import { misuse } from '../support/errors';
import { isFunction, isObject, type AnyFunction } from '../support/values';
import { fieldOf, unprovenFields, type FieldMember } from './fields';

// TypeScript gives standard decorators a metadata object only where this symbol exists. Other compilers fall back to this value.
(Symbol as { metadata: symbol }).metadata ??= Symbol.for('Symbol.metadata');

/** The place of a decorator, in terms that are the same for every dialect and compiler. */
export interface Site {
  readonly name: MemberName;
  /** `Class.member`. A standard decorator is not told the class, so there it is the member alone. */
  readonly label: string;
  /** The same object for all members of one class. */
  readonly home: object;
  readonly isStatic: boolean;
  /** For a method: its function, and what the decorator returns to replace it. */
  readonly method?: AnyFunction;
  replaceMethod(method: AnyFunction): unknown;
  /** For a static member: calls back with its class, once that exists. */
  withClass(use: (type: object) => void): void;
  /** For a field: routes its values through the member, and gives what the decorator returns. */
  takeField(member: FieldMember): unknown;
}

type LegacyDescriptor = PropertyDescriptor & { initializer?: (() => unknown) | null };

const ONLY = 'only a method, or a field that holds a function or a command, can be decorated';

function isStandardContext(value: unknown): value is DecoratorContext {
  return isFunction((value as DecoratorContext | undefined)?.addInitializer);
}

function isClass(value: unknown): value is AnyFunction {
  return isFunction(value) && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}

/** What a decorator is given under the draft of 2018, which Next compiles to by default. */
function isDraftElement(value: unknown): value is { key?: MemberName } {
  return isObject(value) && 'kind' in value && 'placement' in value;
}

/** Whether these are the arguments that a compiler gives to a decorator. */
export function isDecoration(args: unknown[]): boolean {
  const [first, second] = args;
  if (isStandardContext(second) || isClass(first) || isDraftElement(first)) return true;
  return isObject(first) && (typeof second === 'string' || typeof second === 'symbol') && (args.length > 2 || !isFunction(first));
}

export function siteOf(decorator: string, [first, second, third]: unknown[]): Site {
  if (isStandardContext(second)) return standardSite(decorator, first, second);
  if (isDraftElement(first))
    misuse(`@${decorator} on ${String(first.key)}`, 'set "experimentalDecorators": true in tsconfig.json');
  if (second === undefined) misuse(`@${decorator} on ${(first as AnyFunction | undefined)?.name}`, ONLY);
  return legacySite(decorator, first as object, second as MemberName, third as LegacyDescriptor | undefined);
}

function throughField(member: FieldMember, { get, set }: { get?(): unknown; set?(value: unknown): void }): PropertyDescriptor {
  return {
    get(this: object) {
      const wasOwn = Object.hasOwn(this, member.name);
      const value = fieldOf(this, member).wrap(get!.call(this));
      // A binding decorator beneath ours leaves its function on the instance, where it would hide this accessor.
      if (!wasOwn && Object.hasOwn(this, member.name)) Reflect.defineProperty(this, member.name, { value, writable: true });
      return value;
    },
    set(this: object, value: unknown) {
      set!.call(this, fieldOf(this, member).wrap(value));
    },
  };
}

function legacySite(decorator: string, home: object, name: MemberName, descriptor: LegacyDescriptor | undefined): Site {
  const label = labelOf(home, name);
  const isStatic = isFunction(home);
  const method: unknown = descriptor?.value;
  // TypeScript gives a field no descriptor. Babel and SWC give it one with an initializer.
  const isField = descriptor === undefined || (isObject(descriptor) && 'initializer' in descriptor);
  if (!isField && !isFunction(method) && !(descriptor.get && descriptor.set)) misuse(`@${decorator} on ${label}`, ONLY);

  function takeField(member: FieldMember): unknown {
    const protection = framework.protectField?.(home, name, label);
    if (!isField) return { ...descriptor, ...throughField(member, descriptor) };
    member.mayBeUnseen();
    if (descriptor) {
      const { initializer } = descriptor;
      descriptor.initializer = function (this: object) {
        return fieldOf(this, member).wrap(initializer?.call(this));
      };
      return descriptor;
    }
    // A static field has its value already, which is wrapped once all its decorators are known.
    if (isStatic) fieldOf(home, member).hold(Reflect.get(home, name));
    else {
      unprovenFields.set(member, home);
      // Catches `this.field = …`.
      Object.defineProperty(home, name, {
        configurable: true,
        get(this: object) {
          return fieldOf(this, member).get();
        },
        set(this: object, value: unknown) {
          unprovenFields.delete(member);
          fieldOf(this, member).assign(value);
        },
      });
    }
    return protection;
  }

  return {
    name,
    label,
    home,
    isStatic,
    method: isFunction(method) ? method : undefined,
    replaceMethod: (value) => ({ ...descriptor, value }),
    withClass: (use) => use(home),
    takeField,
  };
}

function standardSite(decorator: string, value: unknown, context: DecoratorContext): Site {
  const { kind, metadata } = context;
  const label = String(context.name);
  if (kind !== 'method' && kind !== 'field' && kind !== 'accessor') return misuse(`@${decorator} on ${label}`, ONLY);

  return {
    name: context.name,
    label,
    home: metadata ?? misuse(`@${decorator} on ${label}`, 'standard decorators need a compiler with decorator metadata'),
    isStatic: context.static,
    method: kind === 'method' ? (value as AnyFunction) : undefined,
    replaceMethod: (method) => method,
    withClass: (use) =>
      context.addInitializer(function (this: unknown) {
        use(this as object);
      }),
    takeField(member) {
      function init(this: object, initial: unknown): unknown {
        return fieldOf(this, member).wrap(initial);
      }
      if (!context.private) {
        member.mayBeUnseen(kind === 'accessor');
        context.addInitializer(function (this: unknown) {
          try {
            member.adopt!(this as object);
          } catch {
            // SWC comes here before an accessor has its storage. The first use tries again, and throws what is real.
          }
        });
      }
      return kind === 'field' ? init : { ...throughField(member, value as PropertyDescriptor), init };
    },
  };
}
