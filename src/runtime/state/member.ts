import type { Hold } from '../decorating/holds';
import type { Cause } from '../support/causes';
import { entryOf, isFunction, type AnyFunction } from '../support/values';

export type MemberName = string | symbol;

/** The options of `@trackAsync`, as the engine needs them. */
export interface Hooks {
  onExecutionStart?(target: object, name: MemberName, count: number): void;
  onExecutionEnd?(target: object, name: MemberName, count: number, anyRunning: boolean): void;
  onError?(error: unknown, target: object, name: MemberName): void;
  swallowCancelationException?: boolean;
  swallowErrors?: boolean;
}

/** What the rest of the toolkit has to know of a policy. */
export interface Traits {
  /** Whether its lane sees the calls of all keys, and the arguments are the key when there is no `key`. */
  comparesCalls?: boolean;
  /** Whether it keeps outcomes for later calls in another way, so that `reset` has to reach its lanes. */
  keepsOutcomes?: boolean;
  /** Whether it makes calls wait for a time that `flush` cuts short. */
  isFlushable?: boolean;
  /** Whether it makes calls wait for a time that nothing cuts short, and never for other calls to end. */
  pacesCalls?: boolean;
  /** Whether its member's calls are spared when a whole target, or a calling run, is cancelled. */
  mustFinish?: boolean;
  /** Whether its member's calls change something on the server, and so must not be sent twice. */
  isWrite?: boolean;
  /** Whether its calls may end with something else than what the work beneath has given. */
  mayMapResults?: boolean;
  /** Whether `fresh` is meant for the calls that its body makes, since it has no cache of its own to skip. */
  passesFreshOn?: boolean;
  /** Gets each call of its member as it is made, while the caller is still on the stack. */
  onCall?(call: object): void;
  /** Whether a new call ends older ones. */
  supersedes?: boolean;
  /** Starts its time limit for the work beneath it, as for a refresh that a cache makes there. Returns the function that stops it. */
  startDeadline?(work: object, onLate: (problem: string) => void): () => void;
  /** It drops a call when its lane's `countCalls` has reached this. */
  dropsAt?: number;
}

/** One decorator on one member. */
export interface Layer extends Traits {
  key?: AnyFunction;
  /** With a `group`: the same for all the group's layers, and this layer's options. */
  group?: { id: string; options: object };
  /** With `scope: 'class'` on a member of a class: gives the state that all instances share, if there is any yet. */
  classLane?(): object | undefined;
  /** Set by `@trackAsync` and `@trackAsyncNested`. */
  hooks?: Hooks;
  /** On a method, the function beneath this run of adjacent toolkit decorators. */
  body?: AnyFunction;
}

/** A decorated member as its class declares it, or a wrapped function. An override is a member of its own. */
export class Member {
  /** Top first. */
  readonly layers: Layer[] = [];
  readonly hooks: Hooks[] = [];
  /** Whether each call's `this` is the instance that callbacks get. A wrapped function has no other, and a method's may be a proxy. */
  passesThis = false;

  constructor(
    readonly name: MemberName,
    readonly isStatic = false,
  ) {}

  /** Why a call may not run on this target, if there is a reason. It is asked before the call counts as busy. */
  refusal?(target: object, args: unknown[]): Cause | undefined;
  /** For a field that may have been defined out of the decorator's sight. Returns whether that is settled for good. */
  adopt?(target: object): boolean;
  /** Whether the field's value on this target has been wrapped. */
  isAdopted?(target: object): boolean;
  /** Whether the value is this member itself, on this target. */
  is?(target: object, value: object): boolean;
  /** For a field: the function that it tracks on this target, which may be a wrapped one. */
  innerOf?(target: object): AnyFunction | undefined;
  /** For a field: its hold on this target's command, if that command was made for something else. */
  borrowedOn?(target: object): Hold | undefined;

  addLayer(layer: Layer): void {
    this.layers.unshift(layer);
    if (layer.hooks) this.hooks.unshift(layer.hooks);
  }
}

/** What all instances of a class have in common. */
export interface ClassInfo {
  /** Those of subclasses first. */
  readonly members: readonly Member[];
  readonly adoptable: readonly Member[];
  readonly labels: Map<MemberName, string>;
}

/** By home: the prototype or class under legacy decorators, the class's metadata object under standard ones. */
const declared = new WeakMap<object, Member[]>();
/** By the method that stands for each on its home, which a mixin may copy to another. */
export const byStandIn = new WeakMap<object, Member>();
let byPrototype = new WeakMap<object, ClassInfo>();

export function declare(home: object, member: Member): void {
  entryOf(declared, home, () => []).unshift(member);
  byPrototype = new WeakMap();
}

export function membersDeclaredOn(home: object, isStatic: boolean): Member[] {
  return (declared.get(home) ?? []).filter((member) => member.isStatic === isStatic);
}

/** The members that are declared on a home or copied to it, and on those that it inherits from, subclasses first. */
export function membersAt(home: object | null | undefined, isStatic: boolean): Member[] {
  if (!home) return [];
  const copied = Object.values(Object.getOwnPropertyDescriptors(home)).flatMap(({ value }) => byStandIn.get(value) ?? []);
  return [...membersDeclaredOn(home, isStatic), ...copied, ...membersAt(Reflect.getPrototypeOf(home), isStatic)];
}

function inspect(target: object): ClassInfo {
  const isStatic = isFunction(target);
  const found = membersAt(target, isStatic);
  // Class by class, because SWC does not make a class's metadata inherit from that of its base.
  for (let type: unknown = isStatic ? target : target.constructor; isFunction(type); type = Object.getPrototypeOf(type)) {
    found.push(...membersAt(type[Symbol.metadata], isStatic));
  }
  const members = [...new Set(found)];
  return { members, adoptable: members.filter((member) => member.adopt), labels: new Map() };
}

export function classInfoOf(target: object): ClassInfo {
  const prototype = Reflect.getPrototypeOf(target);
  if (!prototype || isFunction(target) || declared.has(target)) return inspect(target);
  return entryOf(byPrototype, prototype, () => inspect(target));
}

/** `Class.member`, for messages. */
export function labelOf(target: object, name: MemberName): string {
  const className = ((isFunction(target) ? target : target.constructor) as AnyFunction | undefined)?.name;
  return className && className !== name ? `${className}.${String(name)}` : String(name);
}

export const FIELD_CURES = 'declare it with `accessor`, or call trackFields(this) in the constructor';

export function hiddenFieldAdvice(label: string): string {
  return `the decorators of ${label} cannot see it, because it is compiled with useDefineForClassFields; ${FIELD_CURES}`;
}
