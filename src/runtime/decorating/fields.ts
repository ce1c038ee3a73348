import { wrappedFunctions } from '../engine/stack';
import { actApart } from '../reactive/act';
import { Watchable } from '../reactive/cells';
import { framework } from '../reactive/framework';
import { select } from '../selection/select';
import { isClosing } from '../state/family';
import { classInfoOf, labelOf, Member, type MemberName } from '../state/member';
import { isMet, targetStateOf } from '../state/target';
import { misuse } from '../support/errors';
import { entryOf, hasMethod, isFunction, isObject, rawOf, show, type AnyFunction } from '../support/values';
import { Hold, holds, making } from './holds';

/** A decorated field or accessor, which holds a function or a command object. */
export class FieldMember extends Member {
  readonly fields = new WeakMap<object, Field>();
  /** The command's method. When it is set, the field must hold a command. */
  property: MemberName | undefined;
  needsCommand = false;
  isAccessor = false;
  /** Whether it has been tracked on any target. */
  hasWorked = false;

  /** Has each target checked when the toolkit meets it: a field that is defined, not assigned, passes no setter. */
  mayBeUnseen(isAccessor = false): void {
    this.isAccessor = isAccessor;
    this.adopt = (target) => {
      const field = fieldOf(target, this);
      return field.isSettled || field.adopt();
    };
  }

  override isAdopted(target: object): boolean {
    return !this.adopt || fieldOf(target, this).hasValue;
  }

  override is(target: object, value: object): boolean {
    return !!this.fields.get(target)?.holds(rawOf(value));
  }

  override borrowedOn(target: object): Hold | undefined {
    return this.fields.get(target)?.borrowed;
  }

  override innerOf(target: object): AnyFunction | undefined {
    return this.fields.get(target)?.original;
  }
}

/** Fields with legacy decorators that have not been seen to be tracked from the start, each with its class's prototype. */
export const unprovenFields = new Map<FieldMember, object>();

export function fieldOf(target: object, member: FieldMember): Field {
  const raw = rawOf(target);
  return entryOf(member.fields, raw, () => new Field(raw, member));
}

/** One field of one target. */
class Field extends Watchable {
  hasValue = false;
  isSettled = false;
  #isShared = false;
  #hold: Hold | undefined;
  #given: unknown;
  #wrapped: unknown;
  #held: unknown;
  #getter: (() => unknown) | undefined;

  constructor(
    readonly target: object,
    readonly member: FieldMember,
  ) {
    super();
  }

  /** The function that is tracked now. */
  get original(): AnyFunction | undefined {
    return this.#hold?.original;
  }

  get borrowed(): Hold | undefined {
    return this.#hold?.isBorrowed ? this.#hold : undefined;
  }

  get(): unknown {
    return this.wrap(this.read(Field.#heldBy));
  }

  set(value: unknown): void {
    actApart(() => {
      this.#held = this.wrap(value);
      this.touch();
    });
  }

  /** Makes a value tracked: a function gets a stand-in, and a command keeps its identity and has its method replaced. */
  wrap(value: unknown): unknown {
    if (value !== this.#given && value !== this.#wrapped) {
      this.#wrapped = actApart(() => this.#wrapNew(value));
      this.#given = value;
    }
    this.hasValue = this.member.hasWorked = true;
    return this.#wrapped;
  }

  holds(value: object): boolean {
    return value === this.#wrapped || value === this.#hold?.standIn;
  }

  /** Holds the borrowed command again, after it was let go. */
  borrowAgain(): void {
    const { property = 'execute' } = this.member;
    const hold = this.#hold!;
    if (hold.holdAgain(this, Reflect.get(hold.self, property) as AnyFunction)) Reflect.set(hold.self, property, hold.standIn);
  }

  /** Keeps the value behind an accessor of the target's own, which follows reassignment. */
  hold(value: unknown): void {
    framework.noteAccessor?.();
    this.#held = value;
    const get = (this.#getter = this.get.bind(this));
    Object.defineProperty(this.target, this.member.name, { get, set: this.set.bind(this), enumerable: true, configurable: true });
  }

  /** Takes an assignment that reached the prototype. */
  assign(value: unknown): void {
    if (Object.hasOwn(this.target, this.member.name)) this.set(value);
    else this.#define(value);
  }

  /** Takes over the property as it is now. Returns false if it has yet to be defined, or may be defined again. */
  adopt(): boolean {
    const { target, member } = this;
    const own = Object.getOwnPropertyDescriptor(target, member.name);
    const declarations = this.#declarations();
    if (declarations.indexOf(member) > 0) return true;
    if (member.isAccessor ? !this.hasValue : !own) return false;
    if (own?.get && own.get === this.#getter) this.isSettled = declarations.length < 2;
    else if (own?.configurable && !own.get) this.#define(own.value);
    else actApart(() => this.#share(own?.writable === false));
    return this.isSettled;
  }

  static #heldBy(field: Field): unknown {
    return field.#held;
  }

  #declarations(): Member[] {
    return classInfoOf(this.target).members.filter(({ name }) => name === this.member.name);
  }

  /**
   * A function stays a plain property, which can be stubbed like a method, unless a subclass will assign it again.
   * So does a field that the reactive framework is about to take.
   */
  #define(value: unknown): void {
    const { target, member } = this;
    const wrapped = this.wrap(value);
    const isClaimed = framework.willManage?.(target, member.name);
    const isLast = this.#declarations().length < 2;
    this.isSettled = isLast && !isClaimed;
    if (!isClaimed && !(isLast && wrapped && wrapped === this.#hold?.standIn)) return this.hold(wrapped);
    Object.defineProperty(target, member.name, { value: wrapped, writable: true, enumerable: true, configurable: true });
  }

  /** Tracks the value of a property that cannot be taken over, such as a MobX observable. */
  #share(isReadOnly: boolean): void {
    const { target, hasValue } = this;
    const { name } = this.member;
    const value: unknown = Reflect.get(target, name);
    const isTracked = isReadOnly && hasValue && isFunction(value);
    if (!isTracked && this.wrap(value) !== value && !Reflect.set(target, name, this.#wrapped)) {
      this.hasValue = false;
      this.#refuse('the field is read-only; declare it with `accessor`, or call trackFields(this) before it is frozen');
    }
    if (!this.#isShared) framework.interceptAssignments?.(target, name, (next) => this.wrap(next));
    this.isSettled = this.#isShared = true;
  }

  #wrapNew(value: unknown): unknown {
    const { property = 'execute', needsCommand } = this.member;
    if (value === undefined || value === null) {
      this.#hold?.letGo();
      this.#hold = undefined;
      return value;
    }
    if (isFunction(value) && !needsCommand) return this.#track(value, this.target).standIn;
    if (!isObject(value) || !hasMethod(value, property)) {
      this.#refuse(
        `the field must hold ${needsCommand ? '' : 'a function or '}an object with a method '${String(property)}', not ${show(value)}`,
      );
    }
    const previous = holds.get(value[property]);
    const isFromOutside = making.commands?.has(value) === false && wrappedFunctions.has(value[property]);
    const hold = this.#track(value[property], value);
    const tracked = hold.standIn;
    const isSet = Object.hasOwn(value, property) && Reflect.set(value, property, tracked);
    if (!isSet && !Reflect.defineProperty(value, property, { value: tracked, writable: true, configurable: true })) {
      this.#refuse(`the command's '${String(property)}' is read-only`);
    }
    // A field that was defined out of its decorator's sight is taken over late, when its own command may be in use already.
    const wasInUse = (isMet(value) || isFromOutside) && !unprovenFields.has(this.member);
    hold.isBorrowed = !!hold.earlier || (previous?.isBorrowed ?? wasInUse);
    if (hold.isBorrowed && isClosing(targetStateOf(this.target))) hold.letGo();
    return value;
  }

  #track(fn: AnyFunction, self: object): Hold {
    this.#hold?.letGo();
    return (this.#hold = new Hold(this, fn, self));
  }

  #refuse(problem: string): never {
    misuse(labelOf(this.target, this.member.name), problem);
  }
}

/**
 * Makes an instance's decorated fields work under every compiler setting. Legacy decorators need it with
 * `useDefineForClassFields`, and elsewhere it does no harm. Decorated methods never need it.
 *
 * Watch out: call it first in the constructor, before `makeAutoObservable` and before any use of such a field.
 *
 * @example
 * class Editor {
 *   constructor() {
 *     trackFields(this);
 *     makeAutoObservable(this);
 *   }
 * }
 */
export function trackFields(target: object): void {
  if (isObject(target)) for (const member of classInfoOf(target).adoptable) unprovenFields.delete(member as FieldMember);
  for (const member of select('trackFields', target, []).state.members) {
    if (member instanceof FieldMember && member.adopt) fieldOf(target, member).adopt();
  }
}
