import { expect } from 'chai';
import fc from 'fast-check';
import { autorun } from 'mobx';
import * as underway from 'underway';
import { deferred, now, tick, timers, useClock } from '../support/helpers';
import { settings } from './settings';

const { cancel, currentRun, invalidate, isBusy, isCancelled, reset, stateOf, subscribe, trackAsync } = underway;
const KEYS = ['a', 'b', 'c'];
const ms = fc.constantFrom(0, 5, 20);
const small = fc.integer({ min: 1, max: 2 });

const optionsOf = {
  latestOnly: { follow: fc.boolean() },
  limit: { concurrency: small, maxQueue: fc.constantFrom(1, Infinity) },
  coalesce: {},
  dropWhileBusy: {},
  queueLatest: {},
  debounce: { wait: ms, maxWait: fc.constantFrom(10, Infinity) },
  rateLimit: { limit: small, interval: fc.constantFrom(5, 20) },
  retry: { attempts: fc.constant(3), delay: ms },
  timeout: { ms: fc.constantFrom(5, 30) },
  jitter: { maxMs: fc.constant(0) },
  cache: { ttl: fc.constantFrom(10, Infinity), max: small },
  batch: { wait: ms, maxSize: fc.constantFrom(2, Infinity) },
};
const aLayer = fc.oneof(
  ...Object.entries(optionsOf).map(([name, options]) =>
    fc.record({ name: fc.constant(name), options: fc.record(options), keyed: fc.boolean() }),
  ),
);
const aStack = fc.array(aLayer, { maxLength: 4 }).filter((stack) => stack.filter(({ name }) => name === 'batch').length < 2);

const actionOf = (...types) =>
  fc.record({ type: fc.constantFrom(...types), vm: fc.nat(1), key: fc.constantFrom(...KEYS), pick: fc.nat(9) });
const instant = ['call', 'call', 'call', 'cancelCall', 'cancelKey', 'cancelAll', 'invalidate', 'reset'];
const aStep = fc.oneof(
  {
    weight: 6,
    arbitrary: actionOf(...instant, 'call', 'call', 'fresh', 'finish', 'finish', 'fail', 'microtask', 'time', 'time'),
  },
  // An action that waits for the next hook, event or abort, and is taken from inside it.
  fc.record({
    type: fc.constant('arm'),
    inside: fc.constantFrom('startHook', 'endHook', 'abort', 'body', 'start', 'join', 'retry', 'cancel', 'success'),
    action: actionOf(...instant),
  }),
);

/** Policies that give a caller the outcome of another call, whatever its arguments, unless they have a key. */
const mixesKeys = ({ name, options, keyed }) => !keyed && (name === 'debounce' || name === 'queueLatest' || options.follow);
/** Policies that hold a call back after a rate limit has let it through, or start a body more than once. */
const movesStarts = ({ name }) => !['timeout', 'dropWhileBusy', 'coalesce', 'cache', 'latestOnly'].includes(name);

async function play(stack, steps) {
  const faults = [];
  const require = (holds, fault) => holds || faults.push(fault);
  const armed = {};
  const trigger = (moment) => armed[moment]?.length && take(armed[moment].shift());
  const calls = [];
  const bodies = [];
  const phases = new Map();
  const batchAt = stack.findIndex(({ name }) => name === 'batch');

  function execute(vm, args, result) {
    const body = { vm, args, start: now(), isOpen: true, ...deferred(), result };
    const peers = (layer, index) => {
      // Above a batch, a key's calls can end up in any body.
      const apart = layer.keyed && index > batchAt;
      return bodies.filter((other) => other.vm === vm && (!apart || JSON.stringify(other.args) === JSON.stringify(args)));
    };
    bodies.push(body);
    stack.forEach((layer, index) => {
      if (layer.keyed && index < batchAt) return;
      const below = stack.slice(index + 1);
      const { name, options } = layer;
      // Beneath these, one call can have several bodies running, or one body can serve several keys.
      const fansOut = below.some((lower) => lower.name === 'retry' || lower.options.follow || (layer.keyed && mixesKeys(lower)));
      const open = peers(layer, index).filter((other) => other.isOpen).length;
      if (name === 'limit' && !fansOut) require(open <= options.concurrency, 'a limit was passed');
      if (name === 'queueLatest' && !fansOut) require(open <= 1, 'queueLatest overlapped');
      if (name === 'rateLimit' && !below.some(movesStarts)) {
        require(peers(layer, index).filter((other) => now() - other.start < options.interval).length <=
          options.limit, 'a rate was passed');
      }
    });
    currentRun().signal.addEventListener('abort', () => trigger('abort'));
    trigger('body');
    return body.promise.finally(() => (body.isOpen = false));
  }

  class Vm {
    starts = 0;
    ends = 0;
    load(key) {
      return execute(this, key, { vm: this, key });
    }
  }
  function many(keys) {
    return execute(
      this,
      keys,
      keys.map((key) => ({ vm: this, key })),
    );
  }
  const decorators = [
    trackAsync({
      key: (key) => key,
      swallowCancelationException: false,
      onExecutionStart: (vm, _name, count) => (
        require(count === ++vm.starts - vm.ends, 'a wrong start count'),
        trigger('startHook')
      ),
      onExecutionEnd: (vm) => (vm.ends++, trigger('endHook')),
    }),
    ...stack.map(({ name, options, keyed }) =>
      underway[name]({ ...options, ...(keyed && { key: (key) => key }), ...(name === 'batch' && { many }) }),
    ),
  ];
  Object.defineProperty(
    Vm.prototype,
    'load',
    Reflect.decorate(decorators, Vm.prototype, 'load', Object.getOwnPropertyDescriptor(Vm.prototype, 'load')),
  );
  const vms = [new Vm(), new Vm()];
  const observed = [];
  const stops = vms.flatMap((vm, index) => [
    autorun(() => (observed[index] = { ...stateOf(vm, 'load') })),
    subscribe(vm, ({ id, type, late }) => {
      if (type === 'call') phases.set(id, 'open');
      else if (['success', 'error', 'cancel'].includes(type) && !late) {
        require(phases.get(id) === 'open', 'an end with no start');
        phases.set(id, type);
      }
      trigger(type);
    }),
  ]);

  function take({ type, vm: index, key, pick }) {
    const vm = vms[index];
    const open = bodies.filter((body) => body.isOpen);
    const body = open[pick % open.length];
    if (type === 'call' || type === 'fresh') {
      const call = { vm, key, promise: type === 'call' ? vm.load(key) : underway.fresh(() => vm.load(key)), isSettled: false };
      calls.push(call);
      call.promise
        .then(
          (value) => {
            require(value.vm === vm || (Array.isArray(value) && stack.some(mixesKeys)), "another instance's result");
            require(value.key === key || stack.some(mixesKeys), "another key's result");
          },
          (error) =>
            require(isCancelled(error) ||
              /planned|Timeout|QueueFull/.test(error) ||
              (/NotFound/.test(error) && stack.some(mixesKeys)), error),
        )
        .then(() => (call.isSettled = true));
    }
    if (type === 'cancelCall' && calls.length) cancel(calls[pick % calls.length].promise);
    if (type === 'cancelKey') cancel(vm, 'load', key);
    if (type === 'cancelAll') cancel(vm);
    if (type === 'invalidate') invalidate(vm);
    if (type === 'reset') reset(vm);
    if (type === 'finish') body?.resolve(body.result);
    if (type === 'fail') body?.reject(new Error('planned'));
  }

  for (const step of steps) {
    if (step.type === 'arm') (armed[step.inside] ??= []).push(step.action);
    else if (step.type === 'time') await tick(step.pick * 2);
    else if (step.type === 'microtask') await null;
    else take(step);
    vms.forEach((vm, index) => {
      require(isBusy(vm) === vm.starts > vm.ends, 'isBusy disagrees with the hooks');
      require(isBusy(vm) === KEYS.some((key) => isBusy(vm, 'load', key)), 'isBusy disagrees with its keys');
      expect(observed[index]).to.eql({ ...stateOf(vm, 'load') });
    });
  }

  const isAtRest = () => calls.every((call) => call.isSettled) && !bodies.some((body) => body.isOpen);
  for (let round = 0; round < 500 && !isAtRest(); round++) {
    for (const body of [...bodies]) body.resolve(body.result);
    await tick(5);
  }
  await tick();
  stops.forEach((stop) => stop());
  expect(faults.join('; ')).to.equal('');
  expect([isAtRest(), timers()], 'at rest, and timers').to.eql([true, 0]);
  expect([phases.size, [...phases.values()].includes('open')]).to.eql([calls.length, false]);
  for (const vm of vms) {
    expect(stateOf(vm, 'load')).to.include({ isBusy: false, running: 0, queued: 0 });
    expect(vm.ends).to.equal(vm.starts);
  }
}

describe('any stack of policies, in any interleaving @once', function () {
  this.timeout(0);
  useClock();

  it('settles every call, keeps its limits, mixes up no results, and comes to rest', () =>
    fc.assert(fc.asyncProperty(aStack, fc.array(aStep, { maxLength: 40, size: 'max' }), play), settings(1500)));

  it('leaves no cancellation unhandled when nobody listens', () =>
    fc.assert(
      fc.asyncProperty(aStack, fc.array(actionOf('call', 'call', 'cancel', 'time'), { size: 'medium' }), async (stack, steps) => {
        // Only policies that cannot fail a call; the suite's hooks catch any unhandled rejection.
        const load = stack
          .filter(({ name }) => name !== 'timeout' && name !== 'batch')
          .reduce(
            (fn, { name, options }) => underway[name](fn, name === 'limit' ? options.concurrency : options),
            underway.limit(() => currentRun().sleep(7), 9),
          );
        for (const { type, key, pick } of steps) {
          if (type === 'call') load(key);
          else if (type === 'cancel') cancel(load);
          else await tick(pick);
        }
        cancel(load);
        await tick();
        expect([isBusy(load), timers()]).to.eql([false, 0]);
      }),
      settings(200),
    ));
});
