import fc from 'fast-check';
import * as underway from 'underway';
import { delay } from './helpers';

const ms = fc.constantFrom(0, 5, 20);
const small = fc.integer({ min: 1, max: 2 });
const rejecting = () => Promise.reject(new Error('planned'));
const aCallback = (result) =>
  fc.constantFrom(
    undefined,
    undefined,
    () => result,
    async () => result,
    () => delay(5, result),
    rejecting,
  );

const optionsOf = {
  latestOnly: { follow: fc.boolean(), concurrency: small },
  limit: { concurrency: small, maxQueue: fc.constantFrom(1, Infinity) },
  coalesce: {},
  dropWhileBusy: { follow: fc.boolean(), concurrency: small },
  queueLatest: { concurrency: small },
  debounce: { wait: ms, maxWait: fc.constantFrom(10, Infinity) },
  leadingDebounce: { wait: ms, maxWait: fc.constantFrom(10, Infinity), leading: fc.constant(true), trailing: fc.boolean() },
  throttle: { ms },
  rateLimit: { limit: small, interval: fc.constantFrom(5, 20) },
  retry: { attempts: fc.constant(3), delay: ms, when: aCallback(true), onRetry: aCallback(undefined) },
  timeout: { ms: fc.constantFrom(5, 30, 60_000) },
  jitter: { maxMs: fc.constant(0) },
  cache: {
    ttl: fc.constantFrom(10, Infinity),
    staleAfter: fc.constantFrom(undefined, 3),
    max: small,
    lookup: aCallback(undefined),
  },
  batch: { wait: ms, maxSize: fc.constantFrom(2, Infinity) },
  // A policy made with definePolicy, which may wait first, and may try a second time beside the first.
  mine: { wait: ms, hedges: fc.boolean() },
  // Another library's decorator, which awaits each of these times in turn, and may add an argument.
  foreign: { waits: fc.array(fc.constantFrom(0, 3, 7), { minLength: 1, maxLength: 2 }), addsToken: fc.boolean() },
};

const aLayerOf = (name) => fc.record({ name: fc.constant(name), options: fc.record(optionsOf[name]), keyed: fc.boolean() });
const aLayer = fc.oneof(...[...Object.keys(optionsOf), 'cache', 'foreign'].map(aLayerOf));

export const aStack = fc
  .array(aLayer, { maxLength: 4 })
  .filter((stack) => stack.filter(({ name }) => name === 'batch').length < 2);

/** Policies that give a caller the outcome of an overlapping call, whatever its arguments, unless they have a key. */
export const sharesOutcomes = ({ name, options }) => /debounce|queueLatest|throttle/i.test(name) || !!options.follow;

/** An argument is a key, or an object that holds one. Beneath a batch it is an array of those, which is its own key. */
export const keyIn = (argument) => argument.key ?? argument;

function foreignDecorator({ waits, addsToken }) {
  let count = 0;
  return (_prototype, _name, { value: method }) => ({
    async value(...args) {
      const ms = waits[count++ % waits.length];
      await (ms && delay(ms));
      return method.apply(this, addsToken ? [...args, 'token'] : args);
    },
  });
}

function sleep(ms, signal) {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms);
    signal.addEventListener('abort', () => resolve(clearTimeout(timer)));
  });
}

const mine = underway.definePolicy({
  name: 'mine',
  create:
    ({ wait, hedges }) =>
    async (call, next) => {
      if (wait) await sleep(wait, call.signal);
      return hedges ? Promise.race([next(), next([...call.args])]) : next();
    },
});

export const policyNamed = (name) => (name === 'mine' ? mine : underway[name.replace('leadingD', 'd')]);

export function decoratorOf({ name, options, keyed }, many) {
  if (name === 'foreign') return foreignDecorator(options);
  return policyNamed(name)({ ...options, ...(keyed && { key: keyIn }), ...(name === 'batch' && { many }) });
}

/** Decorates a method as a compiler would. */
export function decorate(Class, name, decorators) {
  const { prototype } = Class;
  Object.defineProperty(
    prototype,
    name,
    Reflect.decorate(decorators, prototype, name, Object.getOwnPropertyDescriptor(prototype, name)),
  );
}
