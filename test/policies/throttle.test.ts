import { expect } from 'chai';
import sinon from 'sinon';
import { cancel, flush, stateOf, throttle } from 'underway';
import { now, tick, timers, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('@throttle', () => {
  useClock();

  for (const key of [undefined, () => 'one key']) {
    it(`starts the first at once, and the newest when the time is up${key ? ', also after its key has had no call' : ''}`, async () => {
      const { work, starts } = makeWork();
      const [move, calls] = [throttle(work, { ms: 100, key }), []];
      for (const [id, time] of Object.entries({ a: 0, b: 20, c: 90, d: 150, e: 300, f: 400 }))
        await tick(time - now()).then(() => calls.push(move(id)));
      await tick(10);
      expect([starts, await Promise.all(calls), timers()]).to.eql([
        ['a@0', 'c@100', 'd@200', 'e@300', 'f@400'],
        [...'accdef'],
        0,
      ]);
    });
  }

  it('keeps its time when the waiting call is cancelled, and is ended by flush', async () => {
    const { work, starts } = makeWork();
    const move = throttle(work, 100);
    move('a');
    cancel(move('b'));
    await tick(50);
    expect([timers(), stateOf(move).queued]).to.eql([0, 0]);
    move('c');
    flush(move);
    await tick(60);
    move('d');
    await tick(100);
    expect(starts).to.eql(['a@0', 'c@50', 'd@150']);
  });

  it('lets no call overtake one whose timer is late', async () => {
    const { work, starts } = makeWork();
    const move = throttle(work, 100);
    Promise.all([move('a'), move('b')]);
    sinon.stub(performance, 'now').returns(150);
    move('c');
    await tick(100);
    expect(starts).to.eql(['a@0', 'c@150']);
  });
});
