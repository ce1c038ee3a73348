import { expect } from 'chai';
import { coalesce, command, createLoader, isBusy, limit, PagedList, progressGroup, retry, subscribe, trackAsync } from 'underway';
import { catchReports, follow, rejectionOf, tick, useClock } from '../support/helpers';

const error = new Error('planned');
const rejecting = () => Promise.reject(error);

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
