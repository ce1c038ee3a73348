import { expect } from 'chai';
import { dropWhileBusy, handleErrors, isBusy, latestOnly, outcomeOf } from 'underway';
import { delay, takeStrays, tick, useClock } from '../support/helpers';

describe('the surprises that the manual warns of @once', () => {
  useClock();

  class Store {
    heard = [];
    constructor() {
      handleErrors(this, (error) => this.heard.push(error.message));
    }
    @latestOnly() async load() {
      await delay(5);
      throw new Error('refused');
    }
    @dropWhileBusy() async askOutcome() {
      return (await outcomeOf(this.load())).status;
    }
    @dropWhileBusy() async ignoreLoad() {
      void this.load();
      await delay(10);
    }
    async awaitLoad() {
      await this.load();
    }
    passLoadOn() {
      return this.load();
    }
  }

  for (const [method, heard, unhandled] of [
    ['askOutcome', [], 0],
    ['ignoreLoad', [], 1],
    ['awaitLoad', ['refused'], 1],
    ['passLoadOn', ['refused'], 0],
  ]) {
    it(`a click on ${method} gives ${heard.length} toasts and ${unhandled} unhandled rejections`, async () => {
      const store = new Store();
      store[method]();
      await tick(20);
      expect([store.heard, (await takeStrays()).length]).to.eql([heard, unhandled]);
    });
  }

  it("an override with no decorators has the base's policy and busy flag only during its call of super", async () => {
    let [overrides, bases] = [0, 0];
    class Base {
      @dropWhileBusy() async save() {
        bases++;
        await delay(10);
      }
    }
    class Derived extends Base {
      async save() {
        overrides++;
        await delay(10);
        await outcomeOf(super.save());
      }
    }
    const vm = new Derived();
    vm.save();
    vm.save();
    expect([overrides, isBusy(vm)]).to.eql([2, false]);
    await tick(15);
    expect([bases, isBusy(vm)]).to.eql([1, true]);
    await tick(5);
  });
});
