import { expect } from 'chai';
import { AsyncLocalStorage } from 'node:async_hooks';
import * as underway from 'underway';
import { named } from '../support/dialect';
import { delay, follow, tick, timers, useClock } from '../support/helpers';

const { cancel, coalesce, currentRun, isBusy, retry, stateOf, trackFields } = underway;

const mine = underway.definePolicy({ name: 'mine', create: () => async (_call, next) => (await null, next()) });

/** Good options, a bad one, and what is said about that. */
const policies = {
  latestOnly: [{}, { follow: 'yes' }, 'follow must be true or false'],
  limit: [{ concurrency: 1 }, { concurrency: -1 }, 'concurrency must be a whole number from 1'],
  coalesce: [{}, { scope: 'all' }, "scope must be 'instance' or 'class'"],
  dropWhileBusy: [{}, { group: 1 }, 'group must be a name'],
  queueLatest: [{}, { group: 'a' }, "unknown option 'group'"],
  debounce: [{ wait: 5, maxWait: 8 }, { maxWait: -1 }, 'maxWait must be a number of ms from 0'],
  rateLimit: [{ limit: 1, interval: 15 }, { interval: undefined }, 'interval must be a number of ms from 0'],
  retry: [{ attempts: 2, delay: 5 }, { attempts: 0 }, 'attempts must be a whole number from 1'],
  timeout: [{ ms: 50 }, { ms: NaN }, 'ms must be a number of ms from 0, not NaN'],
  jitter: [{ maxMs: 5 }, { maxMs: '5' }, "maxMs must be a number of ms from 0, not '5'"],
  cache: [{}, { max: 0 }, 'max must be a whole number from 1'],
  optimistic: [{ apply() {} }, { apply: undefined }, 'apply must be a function'],
  mustFinish: [{}, { wait: 1 }, "unknown option 'wait'"],
  throttle: [{ ms: 5 }, { ms: -1 }, 'ms must be a number of ms from 0'],
  mine: [{ anything: 1 }, { scope: 'all' }, "scope must be 'instance' or 'class'"],
  batch: [{ many: (keys) => keys, maxSize: 1 }, { many: undefined }, 'many must be a function or a name'],
};

for (const [name, [options, bad, problem]] of Object.entries(policies)) {
  describe(`what every policy has: @${name}`, () => {
    useClock();
    const policy = name === 'mine' ? mine : underway[name];

    it('works on each kind of member, for each instance, with key and scope', async () => {
      class Vm {
        @policy(options) method(id) {
          return delay(10, id);
        }
        @policy({ ...options, key: (id) => id }) arrow = (id) => delay(10, id);
        @policy({ ...options, scope: 'class' }) command = { execute: (id) => delay(10, id) };
      }
      const [vm, other] = [new Vm(), new Vm()];
      trackFields(vm);
      const calls = Promise.all([vm.method(1), other.method(2), vm.arrow(3), vm.arrow(4), vm.command.execute(5)]);
      expect([isBusy(vm, 'method'), isBusy(vm, 'arrow', 3), isBusy(vm, 'arrow', 9), isBusy(vm, 'command')]).to.eql([
        true,
        true,
        false,
        true,
      ]);
      await tick(20);
      expect([await calls, isBusy(vm), timers()]).to.eql([[1, 2, 3, 4, 5], false, 0]);
    });

    it('names the member and the cause of a bad option', () => {
      const define = () => {
        class Vm {
          @policy({ ...options, ...bad }) async load() {}
        }
        return Vm;
      };
      expect(define).to.throw(TypeError, `@${name} on ${named('Vm', 'load')}: ${problem}`);
    });

    it('leaves nothing behind, whenever it is cancelled', async () => {
      for (let ms = 0; ms < 30; ms++) {
        const body = async (id) => {
          await currentRun().sleep(10);
          if (id === 'fails') throw new Error();
          return id;
        };
        const load = policy(body, options);
        const calls = ['fails', 'b', 'b'].map((id) => follow(load(id)));
        if (ms) await tick(ms - 1);
        cancel(load);
        await tick();
        expect([timers(), calls.some((call) => call.status === 'pending')]).to.eql([0, false]);
        expect(stateOf(load)).to.include({ isBusy: false, running: 0, queued: 0 });
        const again = follow(load('b'));
        await tick(30);
        expect(again.value).to.equal('b');
      }
    });

    it("runs a body in its own caller's async context", async () => {
      const storage = new AsyncLocalStorage();
      const pairs = [];
      const load = policy(async (id) => {
        pairs.push([id, storage.getStore()]);
        await delay(10);
        throw new Error();
      }, options);
      for (const id of [1, 2, 3]) follow(storage.run(id, () => load(id)));
      await tick(100);
      storage.disable();
      expect(pairs.length).to.be.above(0);
      for (const [id, store] of pairs) expect(store).to.equal(id);
    });
  });
}

describe('an option that is required, or that stands alone', () => {
  for (const [name, option] of Object.entries({
    debounce: 'wait',
    jitter: 'maxMs',
    retry: 'attempts',
    throttle: 'ms',
    timeout: 'ms',
    rateLimit: 'limit',
  })) {
    it(`@${name} needs ${option}`, () =>
      expect(() => underway[name](async () => {}, {})).to.throw(TypeError, `${option} must be`));
  }
});

describe('a retry above shared work', () => {
  useClock();

  it("runs in its own caller's async context, not in that of the call it had joined", async () => {
    const storage = new AsyncLocalStorage();
    const stores = [];
    const load = retry(
      coalesce(() => (stores.push(storage.getStore()), delay(10).then(() => Promise.reject(new Error())))),
      { attempts: 2, delay: 5 },
    );
    const [first, second] = ['first', 'second'].map((id) => storage.run(id, () => load()));
    cancel(first);
    follow(second);
    await tick(50);
    storage.disable();
    expect(stores).to.eql(['first', 'second']);
  });
});
