import { expect } from 'chai';
import { batch, cache, coalesce, currentRun, limit, stateOf } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('joining a run counts as starting', () => {
  useClock();

  for (const [name, wrap] of Object.entries({ coalesce, cache, 'coalesce above limit': (fn) => coalesce(limit(fn, 1)) })) {
    it(`under ${name}: of a, b and a, a shows`, async () => {
      const shown = [];
      const open = wrap(async (text) => {
        const run = currentRun();
        await delay(10);
        run.throwCancelationIfRunNotLatest();
        shown.push(text);
        return text;
      });
      const calls = [...'aba'].map((text) => follow(open(text)));
      await tick(20);
      expect([shown, stateOf(open).value]).to.eql([['a'], 'a']);
      expect(calls.map((call) => call.value ?? call.error.reason)).to.eql(['a', 'superseded', 'a']);
    });
  }

  it('leaves the run of a batch the latest', async () => {
    const many = async (ids, run) => (await null, ids.map(() => run.isRunStillLatest()));
    const load = batch(() => {}, { many });
    const calls = Promise.all([load(1), load(2)]);
    await tick();
    expect(await calls).to.eql([true, true]);
  });
});
