import { expect } from 'chai';
import {
  cache,
  cancel,
  command,
  currentRun,
  getCurrentRunTracker,
  invalidate,
  isBusy,
  limit,
  reset,
  stateOf,
  trackAsync,
  trackAsyncNested,
  trackFields,
  whenIdle,
} from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

const key = (id) => id;

class Vm {
  loads = 0;
  @trackAsync({ key, swallowErrors: true }) @limit(2) async save(_id, outcome = 'saved', ms = 10) {
    currentRun().progress(1, ms);
    await delay(ms);
    if (outcome instanceof Error) throw outcome;
    return outcome;
  }
  @trackAsync({ key }) @cache() async load(_id, _page?) {
    getCurrentRunTracker(this, this.load);
    return delay(10, ++this.loads);
  }
  @trackAsync() arrow = () => delay(10);
  @trackAsyncNested() send = command(() => delay(10));
  async plain() {}
  constructor() {
    trackFields(this);
  }
}

describe('isBusy, stateOf, cancel and their like', () => {
  useClock();
  let vm;
  beforeEach(() => (vm = new Vm()));

  describe('by the member itself', () => {
    it('works for methods, functions and commands', async () => {
      Promise.all([vm.load(1), vm.arrow(), vm.send.execute()]);
      expect([vm.save, vm.load, vm.arrow, vm.send, vm.send.execute].map((member) => isBusy(vm, member))).to.eql([
        false,
        true,
        true,
        true,
        true,
      ]);
      expect([stateOf(vm, vm.load) === stateOf(vm, 'load'), isBusy(vm, vm.load, 2)]).to.eql([true, false]);
      cancel(vm, vm.send);
      await tick(10);
      invalidate(vm, vm.load, 1);
      vm.load(1);
      expect([vm.loads, stateOf(vm, vm.send).status]).to.eql([2, 'idle']);
    });

    it('works for one that is bound to the instance', () => {
      vm.load = vm.load.bind(vm);
      vm.load(1);
      expect(isBusy(vm, vm.load)).to.equal(true);
    });

    it('refuses what is none', () => {
      expect(() => isBusy(vm, vm.plain)).to.throw(TypeError, 'isBusy: plain is not a decorated member of this target');
      expect(() => isBusy(vm, new Vm().send)).to.throw(TypeError, 'isBusy: an object is not a decorated member of this target');
    });
  });

  describe('of several members', () => {
    it('is busy, cancels, resets and waits for those in the list', async () => {
      Promise.all([vm.save(1, 'ok', 30), vm.load(2), vm.arrow()]);
      const waiting = follow(whenIdle(vm, ['load', 'arrow']));
      expect([
        isBusy(vm, ['send', vm.load]),
        isBusy(vm, ['send']),
        isBusy(vm, []),
        isBusy(vm, [], 1),
        isBusy(vm, ['save', 'load'], 2),
      ]).to.eql([true, false, false, false, true]);
      await tick(10);
      reset(vm, ['load', 'arrow']);
      expect([waiting.status, stateOf(vm, 'load').status, stateOf(vm, 'arrow').status, isBusy(vm)]).to.eql([
        'fulfilled',
        'idle',
        'idle',
        true,
      ]);
      cancel(vm, []);
      expect(isBusy(vm)).to.equal(true);
      cancel(vm, ['send', 'save']);
      expect(isBusy(vm)).to.equal(false);
    });

    it('refuses a wrong name, a member with no key, and a list where one member is wanted', () => {
      expect(() => cancel(vm, ['save', 'plain'])).to.throw(TypeError, 'Vm.plain is not a decorated member');
      expect(() => isBusy(vm, ['save', 'arrow'], 1)).to.throw(TypeError, 'Vm.arrow has no `key` option');
      expect(() => stateOf(vm, ['save'])).to.throw(TypeError, 'stateOf: give the name of a member');
    });
  });
});
