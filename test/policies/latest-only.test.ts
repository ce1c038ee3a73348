import { expect } from 'chai';
import { cache, cancel, currentRun, isBusy, latestOnly, stateOf, trackAsync } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('@latestOnly', () => {
  useClock();
  let signals;
  const work = (id, ms = 10) => (signals.push(currentRun().signal), delay(ms, id));
  const aborted = () => signals.map((signal) => signal.aborted);
  beforeEach(() => (signals = []));

  it('cancels the older call at once, and drops its late result', async () => {
    const load = latestOnly(work);
    const [old, latest] = [load('old', 20), load('new')].map(follow);
    await tick();
    expect([old.error.reason, aborted()]).to.eql(['superseded', [true, false]]);
    await tick(20);
    expect([latest.value, stateOf(load).value]).to.eql(['new', 'new']);
  });

  it('causes no unhandled rejection when nobody awaits', async () => {
    const load = latestOnly(work);
    load(1);
    load(2);
    await tick(10);
    expect(isBusy(load)).to.equal(false);
  });

  it('gives the last word to a call made from a start hook', async () => {
    for (const options of [{}, { follow: true }]) {
      let nested;
      const load = trackAsync(latestOnly(work, options), {
        onExecutionStart: (_fn, _name, count) => count === 1 && (nested = follow(load('newer'))),
      });
      load('older');
      await tick(10);
      expect([nested.value, signals.splice(0).length]).to.eql(['newer', 1]);
    }
  });

  describe('with follow', () => {
    it("gives every caller the newest call's outcome", async () => {
      const load = latestOnly(work, { follow: true });
      const calls = Promise.all([load(1, 5), load(2, 30), load(3)]);
      await tick(10);
      expect([await calls, aborted()]).to.eql([
        [3, 3, 3],
        [true, true, false],
      ]);
    });

    it('aborts the newest work only when all callers have left', () => {
      const load = latestOnly(work, { follow: true });
      const [older, newer] = [load(1), load(2)];
      cancel(newer);
      expect(aborted()).to.eql([true, false]);
      cancel(older);
      expect(aborted()).to.eql([true, true]);
    });
  });

  for (const follow of [false, true]) {
    it(`with concurrency, ${follow ? 'has the oldest follow the newest' : 'cancels the oldest'} past that many`, async () => {
      const { work, aborted } = makeWork();
      const load = latestOnly(work, { concurrency: 2, follow });
      const calls = Promise.allSettled([...'abcd'].map((id) => load(id)));
      expect(aborted()).to.eql([true, true, false, false]);
      await tick(10);
      Promise.all([load('e'), load('f')]);
      expect((await calls).map(({ value, reason }) => value ?? reason.reason)).to.eql([
        ...(follow ? 'cd' : ['superseded', 'superseded']),
        'c',
        'd',
      ]);
      expect(aborted().slice(2)).to.eql([false, false, false, false]);
    });

    it(`goes by call order with concurrency too${follow ? ', and follow' : ''}`, async () => {
      const { work, starts, aborted } = makeWork({ ms: 100 });
      const late = cache(latestOnly(work, { concurrency: 2, follow }), { lookup: (_id, ms) => delay(ms) });
      const calls = Promise.allSettled([late('a', 4), late('b', 2), late('c', 1), late('d', 3)]);
      await tick(200);
      expect([starts, aborted()]).to.eql([
        ['c@1', 'b@2', 'd@3'],
        [false, true, false],
      ]);
      expect((await calls).map(({ value }) => value)).to.eql([...(follow ? 'dd' : [undefined, undefined]), 'c', 'd']);
    });
  }

  it('with follow, aborts as superseded, and does not run a call that an abort handler replaces', async () => {
    const { work, starts, runs } = makeWork();
    const load = latestOnly(work, { follow: true });
    const calls = [load('a')];
    runs[0].signal.addEventListener('abort', () => calls.push(load('c')));
    calls.push(load('b'));
    await tick(10);
    expect([await Promise.all(calls), starts, runs[0].signal.reason.reason]).to.eql([[...'ccc'], ['a@0', 'c@0'], 'superseded']);
  });

  for (const follows of [false, true]) {
    it(`lets a body hand over to a new call of its own member, ${follows ? 'with' : 'without'} follow`, async () => {
      const shown = [];
      const load = latestOnly(
        function* (page) {
          yield delay(5);
          if (page === 9) return load(5);
          if (page === 5) yield load(3);
          shown.push(page);
        },
        { follow: follows },
      );
      load(9);
      await tick(15);
      expect(shown).to.eql([3]);
    });
  }
});
