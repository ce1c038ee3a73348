/* eslint-disable @typescript-eslint/no-explicit-any -- a callback that the user has not typed must fit every member */
import type { MemberName } from '../state/member';
import type { AsyncMethod, CommandObject, Outcome } from '../api/types';

/** The defaults for the instance and the arguments, while no callback names their types. */
export type AnyInstance = any;
// Not an alias of `any[]` itself, which a user's declaration file would have to name.
export type AnyArguments = Parameters<(...args: any[]) => void>;

/** Any function can be wrapped; the wrapper always returns a promise. */
export type Wrappable = (this: any, ...args: any[]) => unknown;

/** The type of a wrapped function: its own, if it returns a promise already. */
export type Wrapped<F extends Wrappable> = 0 extends 1 & F
  ? // An argument of type `any` may be a function or options, so the result must also pass as a decorator.
    (...args: any[]) => Promise<unknown> & void
  : 0 extends 1 & ReturnType<F>
    ? (...args: Parameters<F>) => Promise<unknown>
    : F extends (...args: any[]) => Promise<unknown>
      ? F
      : (this: ThisParameterType<F>, ...args: Parameters<F>) => Promise<Outcome<ReturnType<F>>>;

/** A callback that gets the instance as `this`, and the call's arguments. */
export type ArgumentsCallback<T, A extends unknown[], R = unknown> = (this: T, ...args: A) => R;

export interface KeyOptions<T = AnyInstance, A extends unknown[] = AnyArguments> {
  /**
   * Gives a call's key, such as a row's id. Each key is treated separately, and `isBusy(vm, 'save', key)` asks about one. Keys
   * are compared by content. Default: `@coalesce` and `@cache` compare all arguments, and other decorators ignore them.
   */
  key?: ArgumentsCallback<T, A>;
  /** On a field that holds a command: the name of its method. Default `'execute'`. */
  property?: MemberName;
}

/** The options that every policy takes. `T` is the instance, and `A` the member's arguments. */
export interface PolicyOptions<T = AnyInstance, A extends unknown[] = AnyArguments> extends KeyOptions<T, A> {
  /** `'class'` shares the policy between all instances. Default `'instance'`. */
  scope?: 'instance' | 'class';
}

export interface GroupOptions {
  /**
   * Shares the policy between the members that name the same group. Their options must match, except `key`. Default: no group.
   */
  group?: string;
}

/** `unknown` if callbacks with the parameters `A` can be given the arguments of the member `M`; else a type that nothing has. */
type Fits<M, A extends unknown[]> = [NonNullable<M>] extends [(...args: infer P) => infer R]
  ? [R] extends [ReturnType<AsyncMethod>]
    ? Takes<A, P>
    : 'a decorated function must return a promise or a generator'
  : [NonNullable<M>] extends [{ execute(...args: infer P): unknown }]
    ? Takes<A, P>
    : [NonNullable<M>] extends [CommandObject]
      ? unknown
      : 'a decorated field must hold a function or a command';

type Takes<A extends unknown[], P extends unknown[]> = ((...args: A) => void) extends (...args: P) => void
  ? unknown
  : "the parameters of a callback in the options do not fit the member's";

/** Private members are not among the keys of `This`, and pass unchecked. */
type FieldFits<This, K, A extends unknown[]> = K extends keyof This ? MemberFits<This[K], A> : unknown;

/** A decorator, in either dialect, for a member of `T` whose arguments fit `A`. */
export interface MemberDecorator<T = AnyInstance, A extends unknown[] = AnyArguments> {
  <This extends T, K extends MemberName>(target: This & object, name: K & FieldFits<This, K, A>, descriptor?: undefined): void;
  <M>(target: T & object, name: MemberName, descriptor: TypedPropertyDescriptor<M> & MemberFits<M, A>): void;
  <This extends T, M extends (this: This, ...args: any[]) => unknown>(
    method: M & MemberFits<M, A>,
    context: ClassMethodDecoratorContext<This, M>,
  ): void;
  <This extends T, M>(value: undefined, context: ClassFieldDecoratorContext<This, M> & MemberFits<M, A>): void;
  <This extends T, M>(
    value: ClassAccessorDecoratorTarget<This, M>,
    context: ClassAccessorDecoratorContext<This, M> & MemberFits<M, A>,
  ): void;
  // Matches nothing. The compiler shows the error of the last signature, and this one's names the mistake.
  <First, const Second>(
    first: First,
    mistake: [Second] extends [never] ? Second : Mistake<MemberIn<First, Second>, A>,
    third?: unknown,
  ): void;
}

type MemberIn<First, Second> = Second extends { access: { get(object: never): infer M } }
  ? M
  : Second extends keyof First
    ? First[Second]
    : any;

type Mistake<M, A extends unknown[]> =
  MemberFits<M, A> extends infer Sentence extends string
    ? Sentence
    : 'the member, or its class, does not fit the decorator and its options';

type MemberFits<M, A extends unknown[]> = 0 extends 1 & M ? unknown : Fits<M, A>;

/** A policy whose options must be given; `Short` is the lone value that may stand for them. */
export interface PolicyWithOptions<Options, Short = never> {
  <T = AnyInstance, A extends unknown[] = AnyArguments>(
    options: Short | (Options & PolicyOptions<T, A>),
  ): NoInfer<MemberDecorator<T, A>>;
  // Last, for the reason that `PlainPolicy` gives.
  <F extends Wrappable>(fn: F, options: Short | (Options & PolicyOptions<InstanceOf<F>, Parameters<F>>)): Wrapped<F>;
}

/** A policy that also works bare, or with no options. */
export interface PlainPolicy<Options = unknown> extends MemberDecorator {
  // Matches nothing. After a mistake in the options the compiler goes on with the first signature, and would crash on the wrapper's.
  // No signature of a decorator may have a doc comment, since an editor would show that in the place of the decorator's own.
  (mistake: never): MemberDecorator;
  <F extends Wrappable>(fn: F, options?: Options & PolicyOptions<InstanceOf<F>, Parameters<F>>): Wrapped<F>;
  <T = AnyInstance, A extends unknown[] = AnyArguments>(options?: Options & PolicyOptions<T, A>): NoInfer<MemberDecorator<T, A>>;
}

export type InstanceOf<F> = unknown extends ThisParameterType<F> ? AnyInstance : ThisParameterType<F>;
