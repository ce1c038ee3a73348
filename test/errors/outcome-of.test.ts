import { expect } from 'chai';
import { cancel, dropWhileBusy, outcomeOf, trackAsync } from 'underway';
import { delay, tick, useClock } from '../support/helpers';

const error = new Error('no');

describe('outcomeOf', () => {
  useClock();
  const work = (fails) => delay(10).then(() => (fails ? Promise.reject(error) : undefined));

  for (const [kind, options] of Object.entries({
    swallowed: { swallowErrors: true },
    thrown: { swallowCancelationException: false },
  })) {
    it(`tells success, failure and cancellation apart when they are ${kind}, before and after the end`, async () => {
      const load = trackAsync(dropWhileBusy(work, { key: (_fails, id) => id }), options);
      const calls = [load(false, 1), load(true, 2), load(false, 1), load(false, 3)];
      const early = Promise.all(calls.map(outcomeOf));
      cancel(calls[3]);
      await tick(10);
      for (const outcomes of [await early, await Promise.all(calls.map(outcomeOf))]) {
        expect(outcomes).to.eql([
          { status: 'success', value: undefined },
          { status: 'error', error },
          { status: 'cancelled', reason: 'dropped' },
          { status: 'cancelled', reason: 'cancelled' },
        ]);
      }
    });
  }

  it('takes any promise, and nothing else', async () => {
    expect(await outcomeOf(Promise.resolve(1))).to.eql({ status: 'success', value: 1 });
    expect(() => outcomeOf(work)).to.throw(TypeError, 'outcomeOf: expected the promise of a call, not a function');
  });
});
