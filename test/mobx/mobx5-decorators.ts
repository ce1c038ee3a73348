import { expect } from 'chai';
import { action, computed, observable, runInAction } from 'mobx';
import { command, dropWhileBusy, isBusy, latestOnly, trackAsync, trackAsyncNested } from 'underway';
import { delay, tick } from '../support/helpers';
import { seen } from '../support/observe';

it("works with MobX 5's decorators above, between and beneath a method's, and beneath a field's", async () => {
  class Vm {
    @observable calls = 0;
    @computed get isBusy() {
      return isBusy(this);
    }
    @action @dropWhileBusy() above() {
      return delay(10, this.calls++);
    }
    @action.bound @dropWhileBusy() boundAbove() {
      return delay(10, this.calls++);
    }
    @trackAsync() @action @dropWhileBusy() between() {
      return delay(10, this.calls++);
    }
    @dropWhileBusy() @action.bound boundBeneath() {
      return delay(10, this.calls++);
    }
    @trackAsync() @dropWhileBusy() plainField = () => delay(10, this.calls++);
    @dropWhileBusy() @action field = () => delay(10, this.calls++);
    @dropWhileBusy() @action.bound boundField = () => delay(10, this.calls++);
    @trackAsyncNested() @dropWhileBusy() save = command(() => delay(10, this.calls++));
  }
  for (const vm of runInAction(() => [new Vm(), new Vm()])) {
    const [flags, calls] = [seen(() => vm.isBusy), seen(() => vm.calls)];
    const names = ['above', 'boundAbove', 'between', 'boundBeneath', 'plainField', 'field', 'boundField'];
    for (const call of [...names.map((name) => () => vm[name]()), () => vm.save.execute()]) {
      call();
      call();
      await tick(10);
    }
    expect([flags.join(), calls]).to.eql(['false' + ',true,false'.repeat(8), [0, 1, 2, 3, 4, 5, 6, 7, 8]]);
  }
});

it("guards a field with MobX 5's @action beneath from its very first call", () => {
  class Vm {
    saves = 0;
    @dropWhileBusy() @action save = () => delay(10, this.saves++);
  }
  const vm = new Vm();
  vm.save();
  vm.save();
  expect(vm.saves).to.equal(1);
});

it("refuses MobX 5's decorators where they would hide a field's", () => {
  expect(() => {
    class Vm {
      @action @trackAsync() @dropWhileBusy() go = async () => {};
    }
    return Vm;
  }).to.throw(TypeError, "Vm.go: remove MobX 5's decorator");
  expect(() => {
    class Vm {
      @observable @trackAsyncNested() save = command(async () => {});
    }
    runInAction(() => new Vm());
  }).to.throw(TypeError, "Vm.save: remove MobX 5's decorator");
  expect(() => {
    class Vm {
      @trackAsyncNested() @observable save = command(async () => {});
    }
    return Vm;
  }).to.throw(TypeError, "Vm.save: remove MobX 5's decorator");
  expect(() => {
    class Vm {
      @action.bound @latestOnly() go = async () => {};
    }
    new Vm();
  }).to.throw('[mobx]');
});
