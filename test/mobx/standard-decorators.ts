import { expect } from 'chai';
import { action, flow, observable } from 'mobx';
import { isBusy, latestOnly, limit, trackAsync, trackAsyncNested } from 'underway';
import { delay, tick } from '../support/helpers';
import { seen } from '../support/observe';

it("works with MobX's standard decorators above, between and beneath", async () => {
  class Vm {
    @observable accessor calls = 0;
    @observable @limit(1) accessor arrow = () => delay(10);
    @trackAsyncNested() @limit(1) @observable accessor save = { execute: () => delay(10) };
    @trackAsync() @action @latestOnly() between() {
      return delay(10, this.calls++);
    }
    @latestOnly() @flow *steps() {
      this.calls += yield delay(10, 1);
    }
  }
  const vm = new Vm();
  const [flags, calls] = [seen(() => isBusy(vm)), seen(() => vm.calls)];
  for (const call of [() => vm.arrow(), () => vm.save.execute(), () => vm.between(), () => (vm.steps(), vm.steps())]) {
    call();
    await tick(10);
  }
  expect([flags.join(), calls]).to.eql(['false' + ',true,false'.repeat(4), [0, 1, 2]]);
});
