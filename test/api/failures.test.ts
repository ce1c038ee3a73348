import { expect } from 'chai';
import {
  batch,
  cache,
  cancel,
  coalesce,
  command,
  createLoader,
  debounce,
  isBusy,
  latestOnly,
  limit,
  PagedList,
  progressGroup,
  queueLatest,
  retry,
  subscribe,
  trackAsync,
} from 'underway';
import { catchReports, delay, follow, rejectionOf, takeStrays, tick, useClock } from '../support/helpers';

const error = new Error('planned');
const rejecting = () => Promise.reject(error);

describe('a failure that calls share', () => {
  useClock();
  const failing = () => delay(10).then(rejecting);

  for (const [name, [wrap, runner]] of Object.entries({
    '@debounce': [(fn) => debounce(fn, 5), 9],
    '@latestOnly with follow': [(fn) => latestOnly(fn, { follow: true }), 9],
    '@coalesce': [coalesce, 0],
    '@cache': [cache, 0],
    '@coalesce above @debounce': [(fn) => coalesce(debounce(fn, 5), (id, half) => half), 5],
    '@batch': [(fn) => batch(fn, { many: fn, always: true }), 0],
    "@batch, as one key's item": [(fn) => batch(fn, { many: () => delay(10, [error]), always: true }), 0],
  })) {
    const tenCalls = () => {
      const load = wrap(failing);
      return Array.from({ length: 10 }, (_, index) => (name.includes('above') ? load(1, index < 5) : load(1)));
    };

    it(`${name}: is handled with the call whose run it was`, async () => {
      const outcome = follow(tenCalls()[runner]);
      await tick(20);
      expect([outcome.error, await takeStrays()]).to.eql([error, []]);
    });

    it(`${name}: is one unhandled rejection, also if that call has left`, async () => {
      for (const leaves of [false, true]) {
        const calls = tenCalls();
        await tick(6);
        if (leaves) cancel(calls[runner]);
        await tick(20);
        expect(await takeStrays()).to.eql([error]);
      }
    });
  }

  it('@queueLatest: is one unhandled rejection for each run', async () => {
    const save = queueLatest(failing);
    for (let i = 0; i < 10; i++) save();
    await tick(30);
    expect(await takeStrays()).to.eql([error, error]);
  });
});

describe('an async callback', () => {
  useClock();

  it('is reported if it is a hook or listener that rejects', async () => {
    const reports = catchReports();
    const load = trackAsync(async () => 1, { onExecutionStart: rejecting, onExecutionEnd: rejecting });
    subscribe(load, (event) => event.type === 'call' && rejecting());
    new PagedList().stateObservable.subscribe(rejecting);
    await Promise.all([load(), progressGroup().go(rejecting)]);
    await tick();
    expect(reports).to.eql(Array(5).fill(error));
  });

  for (const [name, call] of Object.entries({
    canExecute: (callback) => command({ execute: () => expect.fail('ran'), canExecute: callback }).execute(),
    key: (callback) => coalesce(async () => {}, callback)(),
    cluster: (callback) => createLoader((ids) => ids, { cluster: callback })(1),
    keyOf: (callback) => createLoader((ids) => ids, { keyOf: callback })(1),
    concurrency: (callback) => limit(async () => {}, { concurrency: callback })(),
    delay: (callback) => retry(rejecting, { attempts: 2, delay: callback })(),
    id: async (callback) => new PagedList({ id: callback }).insert({}),
  })) {
    it(`is refused as ${name}`, async () => {
      for (const callback of [async () => false, rejecting]) {
        const outcome = follow(call(callback));
        await tick();
        expect(outcome.error).to.be.instanceOf(TypeError);
        expect(outcome.error.message).to.include(`${name} must give its answer at once, not a promise`);
      }
    });
  }

  it('is refused as canExecute when a button reads it', async () => {
    const save = command({ execute: async () => {}, canExecute: async () => false });
    expect(() => save.canExecute).to.throw(TypeError, 'canExecute must give its answer at once');
    await rejectionOf(save.execute());
    expect(isBusy(save)).to.equal(false);
  });

  it('is not taken for one when a key is a promise that the call was given', async () => {
    expect(
      await coalesce(
        (promise) => promise,
        (promise) => promise,
      )(Promise.resolve(1)),
    ).to.equal(1);
  });
});
