import { cancelPromise } from '../engine/promises';
import { currentScope, type Run } from '../engine/run';
import { wrappedFunctions } from '../engine/stack';
import { framework } from '../reactive/framework';
import { misuse } from '../support/errors';
import { isFunction, type AnyFunction } from '../support/values';
import { AsyncLoop, AsyncSteps, type Steps } from './async-steps';
import { defineDecorator } from './define';
import { isDecoration, siteOf } from './dialects';
import { disguise } from './disguise';
import type { AnyArguments, AnyInstance, MemberDecorator } from './types';
import { wrap } from './wrappers';

export interface Stoppable extends MemberDecorator {
  <F extends (this: AnyInstance, ...args: AnyArguments) => Promise<unknown>>(fn: F): F;
  (): MemberDecorator;
}

const NOT_REWRITTEN =
  'the build step has not rewritten this body, so it would not stop. Add underway/plugin (Vite, Vitest, Rollup, webpack, ' +
  'Rspack, esbuild), underway/loader (Next), underway/babel (Metro, Expo), underway/jest or underway/register (ts-node, tsx), ' +
  'as docs/stoppable.md shows. Plain tsc and the Angular CLI cannot run the step: use currentRun().guard there. If the step ' +
  "is set up, import { stoppable } from 'underway' in this very file: the step cannot follow a re-export, a require or a variable";

/** The build step replaces every use that it sees, so one that runs has been missed. */
function refuse(...args: unknown[]): unknown {
  const [first] = args;
  if (isDecoration(args)) misuse(`@stoppable on ${siteOf('stoppable', args).label}`, NOT_REWRITTEN);
  if (isFunction(first)) misuse(`stoppable(${first.name || 'anonymous'})`, NOT_REWRITTEN);
  return refuse;
}

/** A generator body for the engine. `start` calls the generator function that was made of the `async` one. */
function bodyOf(original: AnyFunction, start: (self: unknown, args: unknown[]) => AsyncSteps): AnyFunction {
  return disguise(function* (this: unknown, ...args: unknown[]): Steps {
    return yield* start(this, args);
  }, original);
}

/** The lowest decorator of a method. One of ours stands right above it, so that no other sees a generator. */
function method(...args: unknown[]): unknown {
  const site = siteOf('stoppable', args);
  const generate = site.method!;
  return site.replaceMethod(bodyOf(generate, (self, given) => new AsyncSteps(generate.apply(self, given) as Steps)));
}

/**
 * Makes a tracked function of the one generator method of `container`. An arrow function brings its own `this`.
 * Its calls are cancelled when `owner` is aborted, also those that are made after that.
 */
function fn(container: Record<string, AnyFunction>, getThis?: () => unknown, owner?: Run): AnyFunction {
  const [generate] = Object.values(container);
  const start = (self: unknown, args: unknown[]): AsyncSteps => {
    const run = currentScope()!.run!;
    const { call } = run.request;
    const steps = new AsyncSteps(generate.apply(getThis ? getThis() : self, args) as Steps);
    if (owner) call.afterSettling(owner.onAbort((reason) => cancelPromise(call.promise, reason)));
    if (run.isAborted) steps.return();
    return steps;
  };
  return wrap(bodyOf(generate, start), { passesFreshOn: true });
}

/** `fn`, for a function that is a part of the run on the stack. What a cancelled run makes is for its cleaning up. */
function part(container: Record<string, AnyFunction>, getThis?: () => unknown): AnyFunction {
  const run = currentScope()?.run;
  return fn(container, getThis, run?.isAborted ? undefined : run);
}

/**
 * A field's decorators make one stack with the tracked function that it holds, and never call the function returned here.
 * Another library's decorator between them does, and the call that it makes has to end with the field's run.
 */
function field(tracked: AnyFunction): AnyFunction {
  function execute(this: unknown, ...args: unknown[]): unknown {
    const run = currentScope()?.run;
    const call = tracked.apply(this, args);
    const isOwn = !tracked.name || run?.request.call.registration.ledger.member.name === tracked.name;
    if (isOwn) run?.onAbort((reason) => cancelPromise(call, reason));
    return call;
  }

  wrappedFunctions.set(execute, wrappedFunctions.get(tracked)!);
  framework.markTarget?.(execute);
  return disguise(execute, tracked);
}

/** Stands for the `super` of an arrow function, which a generator cannot share. What is to be called is taken from `methods`. */
function above(
  getThis: () => unknown,
  get: (key: PropertyKey) => unknown,
  set: (key: PropertyKey, value: unknown) => void,
): { values: object; methods: object } {
  const bound = (value: unknown): unknown => (isFunction(value) ? value.bind(getThis()) : value);
  return {
    values: new Proxy({}, { get: (_, key) => get(key), set: (_, key, value) => (set(key, value), true) }),
    methods: new Proxy({}, { get: (_, key) => bound(get(key)) }),
  };
}

/** What rewritten code calls. Libraries are published with such code, so these names and arguments have to stay. */
const rewritten = {
  marker: defineDecorator({ name: 'stoppable', rules: {}, toLayer: () => ({}) }),
  method,
  fn,
  part,
  field,
  above,
  wrapper: (tracked: AnyFunction) => tracked,
  loop: (source: unknown) => new AsyncLoop(source),
};

/**
 * Makes an `async` body stop at its `await` when the call is cancelled, so that it assigns no stale result. Each step is a MobX
 * action.
 *
 * Watch out: it needs a build step, such as `underway/plugin`, and throws without one. With plain `tsc` or the Angular CLI, use
 * `currentRun().guard`.
 *
 * >```ts
 * >books: Book[] = [];
 * >
 * >@latestOnly()
 * >@stoppable()
 * >async search(text: string) { this.books = await api.search(text); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const showTitle = latestOnly(stoppable(async (id: number) => {
 *   document.title = (await api.book(id)).title;
 * }));
 */
export const stoppable = Object.assign(refuse, { rewritten }) as unknown as Stoppable;
