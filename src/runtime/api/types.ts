/* eslint-disable @typescript-eslint/no-explicit-any -- only `any` accepts every parameter list */

/** What a decorated body may return. */
export type Awaitable = PromiseLike<unknown> | Generator<any, unknown, any> | AsyncGenerator<any, unknown, any>;

export type AsyncMethod = (...args: any[]) => Awaitable;

/** A function that a wrapper such as `limit(fn, 2)` has returned. */
export type WrappedFunction = (...args: any[]) => PromiseLike<unknown>;

/** Any object can hold a command's method. `length` rules out arrays and synchronous functions. */
export type CommandObject = object & { length?: never };

/** A target whose member `K` could be decorated. Unlike a mapped type of names, this also works for `this`. */
export type HasMember<K extends PropertyKey> = object & { [P in K]?: AsyncMethod | CommandObject | null };

/** The type system cannot see `#private` members, so any such name passes. */
export type PrivateName = `#${string}`;

/** What a call resolves to, given what its body returns. */
export type Outcome<R> = 0 extends 1 & R
  ? unknown
  : R extends Generator<any, infer T, any> | AsyncGenerator<any, infer T, any>
    ? Awaited<T>
    : Awaited<R>;

/** What a call of a method, or of a command's `execute`, resolves to. */
export type ResultOf<M> = M extends ((...args: any[]) => infer R) | { execute(...args: any[]): infer R }
  ? Outcome<R>
  : M extends object
    ? unknown
    : never;

/** A member itself, in the place of its name. */
export type MemberValue = AsyncMethod | CommandObject;

type NoSuchMember = 'the name of a public async member; check the spelling, or pass a private member itself, as in this.load';

/**
 * Signatures that no right call needs. Of more than three that fail, the compiler shows only the last, which names the mistake.
 * It takes two to bring every function that has them past three.
 */
export interface Misnamed<R> {
  (target: object, name: never, key?: unknown): R;
  (target: object, name: NoSuchMember, key?: unknown): R;
}

/** The signatures of a function that takes a whole target, some of its members, or one key of those. */
export interface Selecting<R> extends Misnamed<R> {
  (wrapped: WrappedFunction, key?: unknown): R;
  (target: object, members?: PrivateName | MemberValue | readonly (PrivateName | MemberValue)[], key?: unknown): R;
  <T extends HasMember<K>, K extends keyof T>(
    target: T,
    names: K | undefined | readonly (K | PrivateName | MemberValue)[],
    key?: unknown,
  ): R;
}

/** The parameters of a method, or of a command's `execute`. */
export type ArgumentsOf<M> = M extends ((...args: infer A) => unknown) | { execute(...args: infer A): unknown } ? A : unknown[];
