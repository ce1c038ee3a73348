import { expect } from 'chai';
import { cancel, currentRun, isBusy, latestOnly, stateOf, trackAsync } from 'underway';
import { delay, follow, rejectionOf, tick, useClock } from '../support/helpers';

describe('generator bodies', () => {
  useClock();

  it('get values and errors at their yields', async () => {
    class Vm {
      @trackAsync() *load(start) {
        const sum = start + (yield Promise.resolve(2)) + (yield 3);
        try {
          yield Promise.reject(new Error('caught'));
        } catch (error) {
          return Promise.resolve([sum, error.message, currentRun().attempt]);
        }
      }
    }
    expect(await new Vm().load(1)).to.eql([6, 'caught', 1]);
  });

  it('reject with what they throw', async () => {
    const error = new Error('no');
    const load = trackAsync(function* () {
      throw error;
    });
    expect(await rejectionOf(load())).to.equal(error);
  });

  it('stop at the yield, and run finally before the next body starts', async () => {
    const log = [];
    const load = latestOnly(function* (id) {
      try {
        log.push(`start ${id}`);
        yield delay(10);
        log.push(`write ${id}`);
      } finally {
        log.push(`finally ${id}`);
      }
    });
    load(1);
    load(2);
    await tick(10);
    expect(log).to.eql(['start 1', 'finally 1', 'start 2', 'write 2', 'finally 2']);
  });

  it('cancel the toolkit call that they wait for, and may yield while cleaning up', async () => {
    const inner = trackAsync(() => delay(5));
    let cleaned;
    const load = trackAsync(function* () {
      try {
        yield inner();
      } finally {
        cleaned = yield delay(10, true);
      }
    });
    cancel(load());
    await tick(5);
    expect([stateOf(inner).status, isBusy(load), stateOf(load).running]).to.eql(['idle', false, 1]);
    await tick(5);
    expect([cleaned, stateOf(load).running]).to.eql([true, 0]);
  });

  it('can cancel themselves', async () => {
    const log = [];
    const load = trackAsync(function* () {
      cancel(load);
      log.push('same step');
      yield 1;
      log.push('next step');
    });
    await load();
    await tick();
    expect([log, stateOf(load).running]).to.eql([['same step'], 0]);
  });

  it('may be async', async () => {
    const log = [];
    const load = latestOnly(async function* (id) {
      log.push(yield delay(10, id));
      return id;
    });
    const calls = [load(1), load(2)].map(follow);
    await tick(10);
    expect([log, calls[1].value, stateOf(load).running]).to.eql([[2], 2, 0]);
  });

  for (const how of ['yielded', 'returned']) {
    it(`can be cancelled when they have ${how} their own member 100,000 deep @once`, async () => {
      let [deepest, closed] = [0, 0];
      const dive = trackAsync(function* (depth) {
        try {
          yield (deepest = depth);
          const next = depth < 100_000 ? dive(depth + 1) : currentRun().sleep(Infinity);
          return how === 'yielded' ? yield next : next;
        } finally {
          closed++;
        }
      });
      const call = dive(1);
      await tick();
      cancel(call);
      expect([deepest, closed, isBusy(dive)]).to.eql([100_000, 100_000, false]);
      await tick();
      expect(stateOf(dive).running).to.equal(0);
    });
  }

  it('fail with what an async generator throws', async () => {
    const load = trackAsync(async function* () {
      JSON.parse(yield '');
    });
    expect(await rejectionOf(load())).to.be.instanceOf(SyntaxError);
  });

  it('are busy until a promise or generator that they return has ended, but take an iterator for a value', async () => {
    function* inner() {
      return yield delay(10, 'inner');
    }
    const iterator = [].values();
    const load = trackAsync(function* (result) {
      return result;
    });
    const calls = [load(delay(10, 'promise')), load(inner()), load(iterator)].map(follow);
    await tick(5);
    expect(stateOf(load).running).to.equal(2);
    await tick(5);
    expect(calls.map(({ value }) => value)).to.eql(['promise', 'inner', iterator]);
  });

  it('close every generator that they are inside of, and none that is yielded while cleaning up', async () => {
    const log = [];
    function* level(depth) {
      try {
        yield depth ? level(depth - 1) : delay(10);
        log.push('went on');
      } finally {
        log.push(
          yield (function* () {
            return yield depth;
          })(),
        );
      }
    }
    cancel(trackAsync(level)(2));
    await tick(10);
    expect(log).to.eql([0, 1, 2]);
  });

  it('never start if the body that returns them has cancelled its call', async () => {
    const log = [];
    const load = trackAsync(
      () => (
        cancel(load),
        (function* () {
          log.push('started');
        })()
      ),
    );
    await load();
    expect([log, stateOf(load).running]).to.eql([[], 0]);
  });

  it('give their call a cancel(), which the call of an async body has not', () => {
    expect([trackAsync(function* () {})(), trackAsync(async () => {})()].map((call) => 'cancel' in call)).to.eql([true, false]);
  });
});
