import { expect } from 'chai';
import sinon from 'sinon';
import {
  batch,
  cancel,
  coalesce,
  debounce,
  flush,
  isBusy,
  jitter,
  limit,
  own,
  rateLimit,
  retry,
  throttle,
  trackAsync,
} from 'underway';
import { foreign } from '../support/dialect';
import { delay, follow, takeStrays, tick, timers, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('flush', () => {
  useClock();
  beforeEach(() => sinon.stub(Math, 'random').returns(0.5));

  for (const [name, wrap] of Object.entries({
    '@debounce': (fn) => debounce(fn, 1000),
    '@jitter': (fn) => jitter(fn, 1000),
    '@batch': (fn) => batch(fn, { many: fn, wait: 1000 }),
    '@throttle': (fn) => ((throttled) => (throttled('first'), throttled))(throttle((id) => id === 'first' || fn(id), 1000)),
    'all three in a stack': (fn) => jitter(debounce(batch(fn, { many: fn, wait: 1000 }), 1000), 1000),
  })) {
    it(`ends the wait of ${name} before any timer, resolves when the call has settled, and leaves later calls their wait`, async () => {
      const { work, starts } = makeWork();
      const app = {};
      const save = own(app, wrap(work));
      save('a');
      const flushed = follow(flush(app));
      for (let turn = 0; turn < 10; turn++) await null;
      expect([starts, flushed.status]).to.eql([['a@0'], 'pending']);
      await tick(10);
      expect([flushed, timers()]).to.eql([{ status: 'fulfilled', value: undefined, error: undefined }, 0]);
      save('b');
      await tick(400);
      expect(starts).to.have.length(1);
    });
  }

  it('keeps the calls that it flushes in one batch', async () => {
    const many = sinon.spy((ids) => ids);
    const load = jitter(
      batch(() => {}, { many, wait: 1000 }),
      1000,
    );
    Promise.all([load(1), load(2), load(3)]);
    await flush(load);
    expect(many.args.map(([ids]) => ids)).to.eql([[1, 2, 3]]);
  });

  for (const [name, wrap, expected] of [
    ['a queue', (fn) => limit(debounce(fn, 1000), 1), ['a@0', 'b@10']],
    ['a rate', (fn) => jitter(rateLimit(fn, { limit: 1, interval: 50 }), 1000), ['a@0', 'b@50']],
    ['a retry', (fn) => debounce(retry(fn, { attempts: 2, delay: 30 }), 1000), ['b@0', 'b@40']],
  ]) {
    it(`leaves ${name} its rules`, async () => {
      const { work, starts } = makeWork({ failures: 1 });
      const save = wrap(work);
      Promise.allSettled([save('a'), save('b')]);
      flush(save);
      await tick(20);
      flush(save);
      await tick(100);
      expect(starts).to.eql(expected);
    });
  }

  it('takes a member or a key, and of a whole target waits for no plain load', async () => {
    const saved = [];
    class Vm {
      @debounce({ wait: 1000, key: (id) => id }) async save(id) {
        saved.push(id);
      }
      @debounce(1000) async log() {
        saved.push('log');
      }
      @trackAsync() load() {
        return delay(1000);
      }
    }
    const vm = new Vm();
    Promise.all([vm.save(1), vm.save(2), vm.log(), vm.load()]);
    for (const args of [['save', 2], ['save'], []]) await flush(vm, ...args).then(() => saved.push('|'));
    expect([saved.join(''), isBusy(vm, 'load')]).to.eql(['2|1|log|', true]);
  });

  it("reaches work that is another call's, or beneath another library's decorator", async () => {
    const passing = foreign(
      (method) =>
        function (...args) {
          return method.apply(this, args);
        },
    );
    class Vm {
      @coalesce({ scope: 'class' }) @debounce(1000) @jitter(1000) async shared() {}
      @debounce({ wait: 1000, scope: 'class' }) @jitter(1000) async burst() {}
      @trackAsync() @passing @debounce(1000) async beneath() {}
    }
    const [vm, other] = [new Vm(), new Vm()];
    Promise.all([other.shared(), vm.shared(), vm.burst(), other.burst(), vm.beneath()]);
    await flush(vm);
    expect([isBusy(vm), isBusy(other)]).to.eql([false, false]);
  });

  it('leaves alone the waits of calls that it was not given, and starts a body once', async () => {
    const { work, starts } = makeWork();
    const save = debounce(jitter(work, 1000), 10);
    save('a');
    await tick(100);
    expect(starts).to.eql([]);
    flush(save);
    await tick(5);
    flush(save);
    await tick(1000);
    expect(starts).to.eql(['a@100']);
  });

  it('resolves after a failure or a cancellation, and hides no failure', async () => {
    const error = new Error('no');
    const save = debounce(() => Promise.reject(error), { wait: 1000, key: (id) => id });
    const calls = [save(1), save(2)];
    const flushed = flush(save);
    cancel(calls[1]);
    await flushed;
    expect(await takeStrays()).to.eql([error]);
  });
});
