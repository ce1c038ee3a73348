import { expect } from 'chai';
import { cache, debounce, dropWhileBusy, mustFinish, outcomeOf, own, peek, prime, reset, trackAsync } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('reset', () => {
  useClock();
  const key = (id) => id;

  for (const options of [{}, { scope: 'class' }, { key: () => 1 }]) {
    it(`leaves a leading debounce no outcome to repeat, with ${Object.keys(options)}`, async () => {
      class Vm {
        @debounce({ wait: 100, leading: true, trailing: false, ...options }) async greet(name) {
          return name;
        }
      }
      const app = {};
      const vm = own(app, new Vm());
      await vm.greet('first');
      reset(app);
      expect([await vm.greet('second'), await vm.greet('third')]).to.eql(['second', 'second']);
    });
  }

  it("by key, leaves a leading debounce the other keys' outcomes", async () => {
    let count = 0;
    const load = debounce(async () => ++count, { wait: 100, leading: true, trailing: false, key });
    await Promise.all([load(1), load(2)]);
    reset(load, 1);
    expect(await Promise.all([load(1), load(2)])).to.eql([3, 2]);
  });

  it('lets no later call follow one that it has spared', async () => {
    const app = {};
    const save = own(app, mustFinish(dropWhileBusy((name) => delay(10, name), { follow: true })));
    save('first');
    reset(app);
    const second = follow(outcomeOf(save('second')));
    await tick(10);
    expect(second.value).to.eql({ status: 'cancelled', reason: 'dropped' });
  });

  it('by key, drops the primed and loaded entries of that key and no others', async () => {
    class Vm {
      @trackAsync({ key }) @cache({ key: (_shelf, id) => id }) async get(_shelf, id) {
        return id;
      }
    }
    const vm = new Vm();
    await vm.get(2, 1);
    prime(vm, 'get', [1, 10], 'ten');
    prime(vm, 'get', [3, 30], 'thirty');
    reset(vm, 'get', 1);
    expect([peek(vm, 'get', 1, 10), peek(vm, 'get', 3, 30), peek(vm, 'get', 2, 1)]).to.eql([undefined, 'thirty', 1]);
  });
});
