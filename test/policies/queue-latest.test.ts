import { expect } from 'chai';
import { cancel, queueLatest, stateOf } from 'underway';
import { follow, tick, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('@queueLatest', () => {
  useClock();

  it('runs the first and the newest, and gives replaced waiters its outcome', async () => {
    const { work, starts } = makeWork({ failures: 1 });
    const save = queueLatest(work);
    const calls = [...'abc'].map((id) => follow(save(id)));
    expect(stateOf(save)).to.include({ running: 1, queued: 2 });
    await tick(15);
    calls.push(follow(save('d')));
    await tick(15);
    expect([starts, calls.map((call) => call.value)]).to.eql([
      ['a@0', 'c@10', 'd@20'],
      [undefined, 'c', 'c', 'd'],
    ]);
  });

  it('never overlaps a cancelled body, and falls back to the newest waiter left', async () => {
    const { work, starts } = makeWork();
    const save = queueLatest(work);
    const [a, , c] = [save('a'), save('b'), save('c')];
    cancel(a);
    cancel(c);
    await tick(20);
    expect(starts).to.eql(['a@0', 'b@10']);
  });

  it('is free again when all waiters have left', async () => {
    const { work, starts } = makeWork();
    const save = queueLatest(work);
    Promise.allSettled([save('a'), save('b')]);
    cancel(save);
    await tick(10);
    save('c');
    expect(starts).to.eql(['a@0', 'c@10']);
  });

  it('with concurrency, runs that many while the newest waits', async () => {
    const { work, starts } = makeWork();
    const save = queueLatest(work, { concurrency: 2 });
    const calls = Promise.all([...'abcd'].map((id) => save(id)));
    await tick(15);
    Promise.all([save('e'), save('f')]);
    await tick(20);
    expect([await calls, starts]).to.eql([[...'abdd'], ['a@0', 'b@0', 'd@10', 'e@15', 'f@20']]);
  });
});
