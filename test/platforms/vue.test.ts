import { reactive } from '@vue/reactivity';
import { expect } from 'chai';
import {
  cancel,
  coalesce,
  command,
  dropWhileBusy,
  getCurrentRunTracker,
  isBusy,
  PagedList,
  stateOf,
  trackAsync,
  trackAsyncNested,
  trackFields,
} from 'underway/core';
import { delay, tick, useClock } from '../support/helpers';

describe("through Vue's reactive()", () => {
  useClock();

  class Vm {
    list = new PagedList();
    @trackAsyncNested() @dropWhileBusy() save = command(() => delay(10));
    constructor() {
      trackFields(this);
      this.load(this);
    }
    @coalesce() load(_key) {
      getCurrentRunTracker(this, 'load');
      return delay(10, 'loaded');
    }
  }

  it('a view-model has one state, with the calls of its constructor', async () => {
    const raw = new Vm();
    const vm = reactive(raw);
    const calls = Promise.all([vm.load(vm), vm.load(2)]);
    expect([isBusy(vm), stateOf(vm, 'load') === stateOf(raw, 'load'), stateOf(raw, 'load').running]).to.eql([true, true, 2]);
    await tick(10);
    expect(await calls).to.eql(['loaded', 'loaded']);
    vm.load(3);
    cancel(raw);
    expect(isBusy(vm)).to.equal(false);
  });

  it('a hook gets the proxy that was called, so that Vue sees what it writes', () => {
    let target;
    class Hooked {
      @trackAsync({ onExecutionStart: (vm) => (target = vm) }) async load() {}
    }
    const vm = reactive(new Hooked());
    vm.load();
    expect(target === vm).to.equal(true);
  });

  it('commands and lists work', async () => {
    const vm = reactive(new Vm());
    vm.save.execute();
    expect([vm.save.canExecute, isBusy(vm, 'save')]).to.eql([false, true]);
    await vm.list.start(1, true, async () => ({ entities: ['a'] }));
    expect([vm.list.results.entities, vm.list.state.dataLoaded]).to.eql([['a'], true]);
  });
});
