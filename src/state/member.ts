import { entryOf, isFunction, type AnyFunction } from '../support/values';
import type { Lanes } from '../engine/lane-per-key';
import type { Tracker } from './ledger';

export type MemberName = string | symbol;

/** The options of `@trackAsync`, as the core needs them. */
export interface Tracking {
  onExecutionStart?(target: object, name: MemberName, count: number): void;
  onExecutionEnd?(target: object, name: MemberName, count: number, anyRunning: boolean): void;
  swallowCancelationException?: boolean;
  swallowErrors?: boolean;
}

/** One decorator on one member. */
export interface Layer {
  key?: AnyFunction;
  /** Whether the arguments are the key when there is no `key`. */
  comparesCalls?: boolean;
  /** Set by a policy: where its state for a target is. */
  lanesOf?: (target: object) => Lanes;
  /** Set by a policy with a `group`: the same for all the group's layers, and this layer's options. */
  group?: { id: string; options: object };
  /** Set by `@trackAsync` and `@trackAsyncNested`. */
  tracking?: Tracking;
  /** Asked before a call counts as busy; a no drops the call. */
  admit?: () => unknown;
  /** On a method, the function beneath this run of adjacent toolkit decorators. */
  body?: AnyFunction;
}

/** A decorated member as its class declares it, or a wrapped function. An override is a member of its own. */
export interface Member {
  readonly name: MemberName;
  /** Top first. */
  readonly layers: Layer[];
  readonly isStatic?: boolean;
  /** For a field that may have been defined out of the decorator's sight. Returns whether that is settled for good. */
  adopt?(target: object): boolean;
  /** Whether the field's value on this target has been wrapped. */
  isAdopted?(target: object): boolean;
  /** The tracker of the wrapped function that this member wraps in turn. */
  innerOf?(target: object): Tracker | undefined;
}

/** By home: the prototype or class under legacy decorators, the class's metadata object under standard ones. */
const declared = new WeakMap<object, Member[]>();

export function membersDeclaredOn(home: object): Member[] {
  return entryOf(declared, home, () => []);
}

/** The members declared on a home and on those that it inherits from, subclasses first. */
export function membersAt(home: object | null | undefined, isStatic: boolean): Member[] {
  if (!home) return [];
  return [
    ...(declared.get(home) ?? []).filter((member) => member.isStatic === isStatic),
    ...membersAt(Reflect.getPrototypeOf(home), isStatic),
  ];
}

/** The members that a target has or inherits, those of subclasses first. */
export function membersOf(target: object): Member[] {
  const isStatic = isFunction(target);
  const members = membersAt(target, isStatic);
  // Class by class, because SWC does not make a class's metadata inherit from that of its base.
  for (let type: unknown = isStatic ? target : target.constructor; isFunction(type); type = Object.getPrototypeOf(type)) {
    members.push(...membersAt(type[Symbol.metadata], isStatic));
  }
  return [...new Set(members)];
}

/** `Class.member`, for messages. */
export function labelOf(target: object, name: MemberName): string {
  const className = ((isFunction(target) ? target : target.constructor) as AnyFunction | undefined)?.name;
  return className && className !== name ? `${className}.${String(name)}` : String(name);
}
