import { currentRun } from '../../runtime/api/current-run';
import type { ArgumentsOf, HasMember, MemberValue, PrivateName, ResultOf, WrappedFunction } from '../../runtime/api/types';
import type { Call } from '../../runtime/engine/call';
import { currentScope, promiseOf, type Run } from '../../runtime/engine/run';
import { seams } from '../../runtime/engine/seams';
import { classInfoOf, type Member } from '../../runtime/state/member';
import { misuse } from '../../runtime/support/errors';
import { afterPromiseChains } from '../../runtime/support/microtasks';
import { aFunction, check } from '../../runtime/support/options';
import { isObject, show, type AnyFunction } from '../../runtime/support/values';
import { selectMember } from './member';

/** One execution of a stubbed body. */
export interface StubbedRun<A extends unknown[] = unknown[], R = unknown> {
  /** The arguments that the body got. */
  readonly args: A;
  /** The run's signal, which is aborted on cancellation or timeout. */
  readonly signal: AbortSignal;
  /** Reports progress, as the real body would. */
  progress(this: void, done: number, total: number): void;
  /** Ends the run with a result. Await it, and the state, the hooks and the caller's promise show the outcome. */
  resolve(this: void, value: R): Promise<void>;
  /** Ends the run with a failure. Await it, and the state, the hooks and the caller's promise show the outcome. */
  reject(this: void, error: unknown): Promise<void>;
}

/** What `stubBody` returns. `A` is the member's arguments, and `R` its result. */
export interface BodyStub<A extends unknown[] = unknown[], R = unknown> {
  /** The runs of the body so far, oldest first. */
  readonly runs: readonly StubbedRun<A, R>[];
  /** Later runs execute the real body. Needs no `this`. */
  restore(this: void): void;
}

type Body<A extends unknown[], R> = (...args: A) => R | PromiseLike<R> | Generator<unknown, R, never>;
type StubOf<M> = BodyStub<ArgumentsOf<M>, ResultOf<M>>;
type BodyOf<M> = Body<ArgumentsOf<M>, ResultOf<M>>;

interface Stub {
  readonly member: Member;
  readonly body: AnyFunction;
  hasWarned?: boolean;
}

/** How long an outcome is given to travel up through policies and callers. It takes no timer, which a fake clock would hold. */
const MICROTASKS = 200;
/** By their target, newest first. */
const stubs = new WeakMap<object, Stub[]>();

function findStub({ isBody, request: { call, route, body } }: Run): AnyFunction | undefined {
  const stub = isBody ? stubFor(call) : undefined;
  if (!stub || body === call.body || route.members[0].layers.some((layer) => layer.body === body)) return stub?.body;
  if (!stub.hasWarned)
    console.warn(`underway: ${call.label} is stubbed, but this batch goes to the real \`many\`. Stub what \`many\` calls`);
  stub.hasWarned = true;
  return undefined;
}

function stubFor(call: Call): Stub | undefined {
  for (const { ledger } of call.registration.all) {
    // The instance first, and then its prototypes.
    for (let target: object | null = ledger.owner.target; target; target = Reflect.getPrototypeOf(target)) {
      const stub = stubs.get(target)?.find(({ member }) => member === ledger.member);
      if (stub) return stub;
    }
  }
  return undefined;
}

function bodyThatRecords(runs: StubbedRun[], fn: AnyFunction | undefined): AnyFunction {
  return function (this: unknown, ...args: unknown[]) {
    const run = currentScope()!.run!;
    const { signal, progress } = currentRun();
    return new Promise((resolve, reject) => {
      const ending = (settle: (outcome: unknown) => void) => (outcome: unknown) => {
        settle(outcome);
        return new Promise<void>((done) => afterPromiseChains(done, MICROTASKS));
      };
      runs.push({ args, signal, progress, resolve: ending(resolve), reject: ending(reject) });
      // As a request does that is given the signal, so that a cancelled run holds no slot.
      if (!fn) run.onAbort(reject);
      else promiseOf(run, fn.apply(this, args)).then(resolve, reject);
    });
  };
}

function isPrototype(target: unknown): target is object {
  return isObject(target) && (target.constructor as { prototype?: unknown } | undefined)?.prototype === target;
}

/** A prototype has no state of its own, and its fields have no values, so its member is found by the declarations alone. */
function memberOfPrototype(prototype: object, given: unknown): Member {
  const { members } = classInfoOf(Object.create(prototype) as object);
  const member = members.find((each) => (isObject(given) ? each.is?.(prototype, given) : each.name === given));
  return member ?? misuse('stubBody', `${show(given)} is not a decorated member of ${prototype.constructor.name}`);
}

/**
 * Replaces only the body of a member, so that its policies, hooks and state stay real. With no `fn`, each run waits until the
 * test ends it. A prototype as the target covers all instances, also in their constructors.
 *
 * Watch out: a call that a policy holds back, as `@debounce` does, is not in `runs` yet. Advance the clock first, with the async
 * form.
 *
 * @example
 * const { runs } = stubBody(vm, 'search');
 * void vm.search('Dune');
 * await runs[0].resolve([{ id: 1, title: 'Dune' }]);
 */
export function stubBody<M extends WrappedFunction | { execute: WrappedFunction }>(member: M, fn?: BodyOf<M>): StubOf<M>;
export function stubBody(target: object, name: PrivateName, fn?: Body<never, unknown>): BodyStub;
export function stubBody<M extends MemberValue>(target: object, member: M, fn?: BodyOf<M>): StubOf<M>;
export function stubBody<T extends HasMember<K>, K extends keyof T>(target: T, name: K, fn?: BodyOf<T[K]>): StubOf<T[K]>;
export function stubBody(given: object, ...args: unknown[]): BodyStub {
  const selection = isPrototype(given) ? undefined : selectMember('stubBody', given, args);
  const member = selection?.named[0].member ?? memberOfPrototype(given, args[0]);
  const [fn] = selection?.rest ?? args.slice(1);
  if (fn !== undefined) check('stubBody', 'the body', fn, aFunction);
  const runs: StubbedRun[] = [];
  const target = selection?.state.target ?? given;
  const stub: Stub = { member, body: bodyThatRecords(runs, fn as AnyFunction | undefined) };
  seams.stub = findStub;
  stubs.set(target, [stub, ...(stubs.get(target) ?? [])]);
  return {
    runs,
    restore: () =>
      void stubs.set(
        target,
        stubs.get(target)!.filter((each) => each !== stub),
      ),
  };
}
