import { expect } from 'chai';
import { action, computed, makeObservable, observable, runInAction } from 'mobx';
import { command, dropWhileBusy, isBusy, latestOnly, trackAsync, trackAsyncNested, trackFields } from 'underway';
import { mayHideFields } from '../support/dialect';
import { delay, tick } from '../support/helpers';
import { seen } from '../support/observe';

it("works with MobX 6's legacy decorators above, between and beneath", async () => {
  class Vm {
    @observable calls = 0;
    @trackAsyncNested() save = command(() => delay(10));
    constructor() {
      makeObservable(this);
    }
    @computed get isBusy() {
      return isBusy(this);
    }
    @action @trackAsync() above() {
      return delay(10, this.calls++);
    }
    @trackAsync() @action.bound @latestOnly() between() {
      return delay(10, this.calls++);
    }
    @latestOnly() @action beneath() {
      return delay(10, this.calls++);
    }
  }
  const vm = new Vm();
  const [flags, calls] = [seen(() => vm.isBusy), seen(() => vm.calls)];
  for (const call of [() => vm.above(), vm.between, () => vm.beneath(), vm.save.execute]) {
    call();
    await tick(10);
  }
  expect([flags.join(), calls]).to.eql(['false' + ',true,false'.repeat(4), [0, 1, 2, 3]]);
});

it("shares a field with MobX 6's legacy decorators", async () => {
  class Vm {
    @action @trackAsync() above = () => delay(10);
    @latestOnly() @action.bound beneath = () => delay(10);
    @observable @trackAsyncNested() save = { count: 0, execute: () => delay(10) };
    constructor() {
      trackFields(this);
      makeObservable(this);
    }
  }
  const vm = new Vm();
  const [flags, counts] = [seen(() => isBusy(vm)), seen(() => vm.save.count)];
  const reassign = () => runInAction(() => (vm.save = { count: 1, execute: () => delay(10) }));
  for (const call of [vm.above, vm.beneath, () => vm.save.execute(), () => (reassign(), vm.save.execute())]) {
    call();
    await tick(10);
  }
  runInAction(() => vm.save.count++);
  expect([flags.join(), counts]).to.eql(['false' + ',true,false'.repeat(4), [0, 1, 2]]);
});

it("guards a field with MobX 6's @action on every instance", async () => {
  class Vm {
    saves = 0;
    @action @dropWhileBusy() save = () => delay(10, this.saves++);
    constructor() {
      if (mayHideFields) trackFields(this);
      makeObservable(this);
    }
  }
  const vms = [new Vm(), new Vm()];
  for (const vm of [...vms, ...vms]) vm.save();
  expect(vms.map((vm) => vm.saves)).to.eql([1, 1]);
});
