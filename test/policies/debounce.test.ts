import { expect } from 'chai';
import { cancel, debounce, stateOf } from 'underway';
import { tick, timers, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('@debounce', () => {
  useClock();

  async function type(search, ids, gap) {
    const calls = [];
    for (const id of ids) {
      calls.push(search(id));
      await tick(gap);
    }
    await tick(200);
    return Promise.all(calls);
  }

  it('runs the last call of a burst for every caller', async () => {
    const { work, starts } = makeWork();
    expect(await type(debounce(work, 50), 'abc', 40)).to.eql(['c', 'c', 'c']);
    expect(starts).to.eql(['c@130']);
  });

  it('ends a burst at maxWait', async () => {
    const { work, starts } = makeWork();
    expect(await type(debounce(work, { wait: 50, maxWait: 100 }), 'abcde', 40)).to.eql([...'cccee']);
    expect(starts).to.eql(['c@100', 'e@210']);
  });

  it('is busy while it waits, and leaves no timer when cancelled', () => {
    const search = debounce(makeWork().work, { wait: 50, maxWait: 100 });
    search('a');
    search('b');
    expect(stateOf(search)).to.include({ isBusy: true, queued: 2, running: 0 });
    cancel(search);
    expect([timers(), stateOf(search).queued]).to.eql([0, 0]);
  });

  it("does not run a cancelled caller's arguments", async () => {
    const { work, starts } = makeWork();
    const search = debounce(work, 50);
    search('a');
    cancel(search('b'));
    await tick(60);
    expect(starts).to.eql(['a@50']);
  });
});
