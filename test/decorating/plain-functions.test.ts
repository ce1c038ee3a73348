import { expect } from 'chai';
import {
  cancel,
  coalesce,
  getCurrentRunTracker,
  isBusy,
  latestOnly,
  limit,
  reset,
  stateOf,
  subscribe,
  trackAsync,
  whenIdle,
} from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('function wrappers', () => {
  useClock();

  it('pass on `this` and the arguments, and keep name and length', async () => {
    const wrapped = limit(async function add(a, b) {
      return this.base + a + b;
    }, 1);
    expect([await wrapped.call({ base: 1 }, 2, 3), wrapped.name, wrapped.length]).to.eql([6, 'add', 2]);
  });

  it('stand in for target and name', async () => {
    const load = coalesce(
      (id) => (getCurrentRunTracker(load), delay(10, id)),
      (id) => id,
    );
    const types = [];
    subscribe(load, (event) => types.push(event.type));
    const [one, two, idle] = [load(1), load(2), whenIdle(load)].map(follow);
    cancel(load, 1);
    expect([isBusy(load), isBusy(load, 1), isBusy(load, undefined, 1), isBusy(load, 2)]).to.eql([true, false, false, true]);
    await tick(10);
    expect([one.status, two.value, idle.status, stateOf(load).value]).to.eql(['rejected', 2, 'fulfilled', 2]);
    expect(types).to.eql(['call', 'start', 'call', 'start', 'cancel', 'success']);
    reset(load);
    expect(stateOf(load).status).to.equal('idle');
  });

  it('make one stack when nested, wherever trackAsync stands', async () => {
    const load = latestOnly(trackAsync(limit((id) => delay(10, id), 1)));
    const types = [];
    const stop = subscribe((event) => types.push(event.type));
    const calls = Promise.all([load(1), load(2)]);
    stop();
    expect(types).to.eql(['call', 'start', 'call', 'cancel']);
    expect(stateOf(load)).to.include({ running: 1, queued: 1 });
    await tick(20);
    expect(await calls).to.eql([undefined, 2]);
  });

  it('share an inner wrapper, which sees the calls made through each outer one', async () => {
    const request = limit((id) => delay(10, id), 1);
    const [a, b] = [coalesce(request), latestOnly(request)];
    const calls = [a(1), b(2)].map(follow);
    expect([stateOf(request).running, stateOf(b).queued, stateOf(a).queued]).to.eql([1, 1, 0]);
    cancel(request);
    await tick(10);
    expect(calls.map((call) => call.error.reason)).to.eql(['cancelled', 'cancelled']);
  });
});
