import { expect } from 'chai';
import { isBusy, limit, stateOf } from 'underway';
import { delay, tick, useClock } from '../support/helpers';

describe('members that a mixin has copied onto a prototype', () => {
  useClock();

  it('are as if inherited', async () => {
    class Saving {
      @limit({ concurrency: 1, group: 'writes' }) save() {
        return delay(10);
      }
      @limit({ concurrency: 1, group: 'writes' }) remove() {
        return delay(10);
      }
    }
    class Vm {}
    for (const name of ['save', 'remove'])
      Object.defineProperty(Vm.prototype, name, Object.getOwnPropertyDescriptor(Saving.prototype, name));
    const vm = new (class extends Vm {})();
    expect(isBusy(vm, 'save')).to.equal(false);
    vm.save();
    vm.remove();
    expect([stateOf(vm, 'save').running, stateOf(vm, 'remove').queued]).to.eql([1, 1]);
    await tick(20);
  });
});
