import { expect } from 'chai';
import fc from 'fast-check';
import { autorun } from 'mobx';
import * as underway from 'underway';
import { catchReports, deferred, now, tick, timers, useClock } from '../support/helpers';
import { settings } from './settings';
import { aStack, decorate, decoratorOf, keyIn, policyNamed, sharesOutcomes } from '../support/stacks';

const { cancel, currentRun, invalidate, isBusy, isCancelled, reset, stateOf, subscribe, trackAsync } = underway;
const KEYS = ['a', 'b', 'c'];

const actionOf = (...types) =>
  fc.record({ type: fc.constantFrom(...types), vm: fc.nat(1), key: fc.constantFrom(...KEYS), pick: fc.nat(9) });
const instant = [
  'call',
  'call',
  'call',
  'cancelCall',
  'cancelKey',
  'cancelAll',
  'invalidate',
  'reset',
  'callWithObject',
  'callWithObject',
  'mutate',
];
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

/** Policies that hold a call back after a rate limit has let it through, or start a body more than once. */
const movesStarts = ({ name, options }) =>
  options.lookup || !['timeout', 'dropWhileBusy', 'coalesce', 'cache', 'latestOnly'].includes(name);

async function play(stack, steps) {
  const faults = [];
  const require = (holds, fault) => holds || faults.push(fault);
  const armed = {};
  const trigger = (moment) => armed[moment]?.length && take(armed[moment].shift());
  const calls = [];
  const bodies = [];
  const filters = KEYS.map((key) => ({ key }));
  let hasMutated = false;
  const phases = new Map();
  const isAtRest = () => calls.every((call) => call.isSettled) && !bodies.some((body) => body.isOpen);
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
      // A body that shows another key than its call had cannot be told to be of the one key or the other.
      if (layer.keyed && (index < batchAt || hasMutated)) return;
      const below = stack.slice(index + 1);
      const { name, options } = layer;
      // Beneath these, one call can have several bodies running, or one body can serve several keys.
      const fansOut = below.some(
        (lower) =>
          lower.name === 'retry' ||
          lower.options.hedges ||
          lower.options.follow ||
          (layer.keyed && sharesOutcomes(lower) && !lower.keyed),
      );
      const open = peers(layer, index).filter((other) => other.isOpen).length;
      if (name === 'limit' && !fansOut) require(open <= options.concurrency, 'a limit was passed');
      if (name === 'queueLatest' && !fansOut) require(open <= options.concurrency, 'queueLatest overlapped');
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
    /** Each failure that the state has shown, and the one that it must still show. */
    shown = new Set();
    failed = undefined;
    load(argument) {
      const key = keyIn(argument);
      return execute(this, key, { vm: this, key });
    }
  }
  function many(given) {
    const keys = given.map(keyIn);
    return execute(
      this,
      structuredClone(given),
      keys.map((key) => ({ vm: this, key })),
    );
  }
  const decorators = [
    trackAsync({
      key: keyIn,
      swallowCancelationException: false,
      onExecutionStart: (vm, _name, count) => (
        require(count === ++vm.starts - vm.ends, 'a wrong start count'),
        trigger('startHook')
      ),
      async onExecutionEnd(vm) {
        vm.shown.add(stateOf(vm, 'load').error);
        vm.ends++;
        trigger('endHook');
        throw new Error('planned');
      },
    }),
    ...stack.map((layer) => decoratorOf(layer, many)),
    // Beneath all of ours, another library's decorator would be the body.
    trackAsync({ swallowCancelationException: false }),
  ];
  decorate(Vm, 'load', decorators);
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

  /**
   * A call still counts as underway while another library's decorator, which nothing can stop, may yet pass it on,
   * and while a debounce with no trailing call gives its outcome to the rest of its burst.
   */
  const isUnderway = (call) => !call.isSettled || now() - call.settledAt <= afterlife;
  const afterlife =
    stack.reduce(
      (sum, { options }) => sum + Math.max(...(options.waits ?? [0]), options.trailing === false ? options.wait : 0),
      0,
    ) || -1;

  function makeCall(vm, argument) {
    const key = keyIn(argument);
    const call = {
      vm,
      key,
      argument,
      keys: new Set([key]),
      overlapping: calls.filter((other) => other.vm === vm && isUnderway(other)),
    };
    for (const other of call.overlapping) other.overlapping.push(call);
    calls.push(call);
    vm.failed = undefined;
    call.promise = vm.load(argument);
    call.promise
      .then(
        (value) => checkValue(call, value),
        (error) => checkError(call, error),
      )
      .then(() => Object.assign(call, { isSettled: true, settledAt: now() }));
    return call;
  }

  /** A result is for a key that the argument had. Only a policy that says so may give that of a call which overlapped. */
  function checkValue(call, value) {
    const mayShare = stack.some((layer) => sharesOutcomes(layer) && (!layer.keyed || hasMutated));
    const sources = new Set([call]);
    if (mayShare) for (const source of sources) source.overlapping.forEach((other) => sources.add(other));
    require(value.vm === call.vm && [...sources].some((source) => source.keys.has(value.key)), "another call's result");
    if (call.vm.failed?.key === call.key) call.vm.failed = undefined;
  }

  function checkError(call, error) {
    const { vm, key } = call;
    if (isCancelled(error)) return;
    const sharesBatches =
      batchAt >= 0 && stack.slice(batchAt).some((layer) => sharesOutcomes(layer) && (!layer.keyed || hasMutated));
    require(/planned|Timeout|QueueFull/.test(error) || (/NotFound/.test(error) && sharesBatches), error);
    if (calls.findLast((other) => other.vm === vm && other.key === key) !== call) return;
    require(vm.shown.has(error), 'the failure of the newest call of a key never showed');
    if (stateOf(vm, 'load').error === error && calls.every((other) => other === call || other.key !== key || other.isSettled))
      vm.failed = call;
  }

  async function comeToRest() {
    for (let round = 0; round < 500 && !isAtRest(); round++) {
      for (const body of [...bodies]) body.resolve(body.result);
      await tick(5);
    }
    // Time for the callbacks and foreign waits that cancelled calls have left behind, and for bursts to end.
    await tick(100);
  }

  function take({ type, vm: index, key, pick }) {
    const vm = vms[index];
    const open = bodies.filter((body) => body.isOpen);
    const body = open[pick % open.length];
    if (type === 'call') makeCall(vm, key);
    if (type === 'fresh') underway.fresh(() => makeCall(vm, key));
    if (type === 'callWithObject') makeCall(vm, pick < 3 ? { key } : filters[pick % 3]);
    if (type === 'mutate') {
      hasMutated = true;
      filters[pick % 3].key = key;
      for (const call of calls) if (!call.isSettled && call.argument === filters[pick % 3]) call.keys.add(key);
    }
    if (type === 'cancelCall' && calls[pick % calls.length]?.promise) cancel(calls[pick % calls.length].promise);
    if (type === 'cancelKey') cancel(vm, 'load', key);
    if (type === 'cancelAll') cancel(vm);
    if (type === 'invalidate') invalidate(vm);
    if (type === 'reset') vm.failed = void reset(vm);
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
      require(!vm.failed || stateOf(vm, 'load').error, "another key's success hid a failure");
      expect(observed[index]).to.eql({ ...stateOf(vm, 'load') });
    });
  }

  for (const moment in armed) armed[moment] = [];
  await comeToRest();
  await comeToRest();
  // Nothing overlaps these, so whatever came before, each gets the result for its own arguments.
  for (const argument of [...KEYS, ...KEYS.map((key) => ({ key }))]) {
    makeCall(vms[0], argument);
    await comeToRest();
  }
  await comeToRest();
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
  beforeEach(() => void catchReports());

  it('settles every call, keeps its limits, mixes up no results, and comes to rest', () =>
    fc.assert(fc.asyncProperty(aStack, fc.array(aStep, { maxLength: 40, size: 'max' }), play), settings(1500)));

  it('leaves no cancellation unhandled when nobody listens', () =>
    fc.assert(
      fc.asyncProperty(aStack, fc.array(actionOf('call', 'call', 'cancel', 'time'), { size: 'medium' }), async (stack, steps) => {
        // Only policies that cannot fail a call; the suite's hooks catch any unhandled rejection.
        const load = stack
          .filter(({ name }) => !['timeout', 'batch', 'foreign'].includes(name))
          .reduce(
            (fn, { name, options }) =>
              policyNamed(name)(
                fn,
                name === 'limit' ? options.concurrency : { ...options, ...(name === 'cache' && { lookup: undefined }) },
              ),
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
