import { expect } from 'chai';
import {
  cache,
  cancel,
  currentRun,
  invalidate,
  isBusy,
  limit,
  peek,
  prime,
  reset,
  stateOf,
  subscribe,
  trackAsync,
  whenIdle,
} from 'underway';
import { follow, tick, timers, useClock } from '../support/helpers';
import { seen } from '../support/observe';

describe("a cache's entries", () => {
  useClock();
  let runs, failing;
  beforeEach(() => ([runs, failing] = [0, false]));
  const work = async (id) => {
    const value = `${id}${++runs}`;
    await currentRun().sleep(10);
    if (failing) throw new Error('down');
    return value;
  };
  const loaded = (promise) => tick(10).then(() => promise);

  describe('that are stale', () => {
    let load;
    beforeEach(async () => {
      load = trackAsync(cache(limit(work, 1), { staleAfter: 100, ttl: 1000 }));
      await loaded(load('a'));
      await tick(99);
      expect([await load('a'), runs]).to.eql(['a1', 1]);
      await tick(1);
    });

    it('are returned at once while one run refreshes them, which counts in running and not in isBusy', async () => {
      const [flags, values, peeked] = [seen(() => isBusy(load)), seen(() => stateOf(load).value), seen(() => peek(load, 'a'))];
      expect([await load('a'), await load('a'), stateOf(load).running]).to.eql(['a1', 'a1', 1]);
      const idle = follow(whenIdle(load));
      await tick(9);
      expect(idle.status).to.equal('pending');
      await tick(1);
      expect(stateOf(load).value).to.equal('a2');
      expect([await load('a'), runs, idle.status, timers()]).to.eql(['a2', 2, 'fulfilled', 0]);
      expect([values, peeked]).to.eql([
        ['a1', 'a2'],
        ['a1', 'a2'],
      ]);
      expect(flags).to.eql([false]);
    });

    it('leave the value alone if a call for another key has come since', async () => {
      load('a');
      cancel(load('b'));
      await tick(10);
      expect([stateOf(load).value, peek(load, 'a')]).to.eql(['a1', 'a2']);
    });

    it('refresh past a cache beneath, and tell the wrapped functions too', async () => {
      const inner = cache(work);
      const outer = cache(inner, { staleAfter: 0 });
      await loaded(outer('x'));
      await loaded(outer('x'));
      expect([stateOf(outer).value, stateOf(inner).value, peek(inner, 'x')]).to.eql(['x3', 'x3', 'x3']);
    });

    it('are not refreshed once a hook has dropped them', async () => {
      const hooked = trackAsync(cache(work, { staleAfter: 0 }), { onExecutionEnd: () => isHit && reset(hooked) });
      let isHit = false;
      await loaded(hooked('x'));
      isHit = true;
      await loaded(hooked('x'));
      expect([runs, peek(hooked, 'x')]).to.eql([2, undefined]);
    });

    it('hold the slot of a limit above while they refresh', async () => {
      const limited = limit(cache(work, { staleAfter: 0 }), 1);
      await loaded(limited('x'));
      expect(await limited('x')).to.equal('x2');
      limited('y');
      expect(stateOf(limited)).to.include({ running: 1, queued: 1 });
      await tick(20);
      expect(stateOf(limited).value).to.equal('y4');
    });

    it('stay if the refresh fails, which only listeners hear of', async () => {
      const events = [];
      subscribe(load, ({ type, late }) => events.push(late ? `late ${type}` : type));
      failing = true;
      await loaded(load('a'));
      expect([peek(load, 'a'), stateOf(load).status, events]).to.eql(['a1', 'success', ['call', 'success', 'late error']]);
    });

    it('are loaded in the open once they have expired, by joining the refresh if one is underway', async () => {
      await tick(895);
      load('a');
      await tick(5);
      expect([await loaded(load('a')), runs]).to.eql(['a2', 2]);
    });

    for (const [name, [interfere, entry, value]] of Object.entries({
      cancel: [(load) => cancel(load), 'a1', 'a1'],
      reset: [(load) => reset(load), undefined, undefined],
      invalidate: [(load) => invalidate(load, 'a'), undefined, 'a1'],
      prime: [(load) => prime(load, ['a'], 'primed'), 'primed', 'a1'],
    })) {
      it(`do not get the result of a refresh after ${name}`, async () => {
        load('a');
        interfere(load);
        await tick(10);
        expect([peek(load, 'a'), stateOf(load).value, stateOf(load).running]).to.eql([entry, value, 0]);
      });
    }
  });
});
