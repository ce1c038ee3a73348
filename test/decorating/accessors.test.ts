import { expect } from 'chai';
import { coalesce, limit, stateOf, trackAsyncNested } from 'underway';
import { delay, useClock } from '../support/helpers';

describe('decorated accessors', () => {
  useClock();

  it('are tracked with no further help, and follow reassignment', () => {
    class Vm {
      @trackAsyncNested() @limit(1) accessor save = { execute: () => delay(10) };
      @coalesce() accessor load = () => delay(10);
    }
    const vm = new Vm();
    vm.save.execute();
    vm.load();
    vm.load();
    expect(vm.load).to.equal(vm.load);
    expect(stateOf(vm, 'load').running).to.equal(1);
    vm.save = { execute: () => delay(10) };
    vm.save.execute();
    expect(stateOf(vm, 'save')).to.include({ running: 1, queued: 1 });
  });
});
