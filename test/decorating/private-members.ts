// Only standard decorators can stand on #private members, so fields.test.ts loads this file only there.
import { expect } from 'chai';
import { coalesce, command, getCurrentRunTracker, isBusy, stateOf, trackAsyncNested } from 'underway';
import { delay } from '../support/helpers';

it('work when #private, as methods do', () => {
  class Vm {
    @coalesce() async #load() {
      getCurrentRunTracker(this, '#load');
      getCurrentRunTracker(this, this.#load);
      await delay(10);
    }
    @trackAsyncNested() #save = command(() => delay(10));
    go() {
      this.#load();
      this.#load();
      this.#save.execute();
      expect(isBusy(this, this.#save)).to.equal(true);
    }
  }
  const vm = new Vm();
  vm.go();
  expect([stateOf(vm, '#load').running, isBusy(vm, '#save')]).to.eql([1, true]);
});
