import { expect } from 'chai';
import { observable } from 'mobx';
import sinon from 'sinon';
import { cancel, coalesce, retry, stateOf, trackAsync } from 'underway';
import { delay, follow, throughHelpers, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

describe('onError', () => {
  useClock();

  it('fires for a failed call, in an action and with the state recorded, and not for a cancellation or a retried attempt', async () => {
    const [toasts, calls] = [observable([]), []];
    class Vm {
      @trackAsync({
        onError: (...args) => (calls.push([...args, stateOf(args[1], 'load').status]), toasts.push(1), toasts.push(2)),
      })
      @retry({ attempts: 2, delay: 5 })
      async load(fails) {
        if (fails) throw new Error(`attempt ${++this.attempts}`);
      }
      attempts = 0;
    }
    const [vm, lengths] = [new Vm(), seen(() => toasts.length)];
    await vm.load(false);
    cancel(vm.load(false));
    const call = follow(vm.load(true));
    await tick(5);
    expect([calls, call.error.message, lengths]).to.eql([[[call.error, vm, 'load', 'error']], 'attempt 2', [0, 2]]);
  });

  it('gets an error once, however many calls share it or pass it up, and so does each other function', async () => {
    const [toast, log] = [sinon.spy(), sinon.spy()];
    const inner = trackAsync(
      coalesce(() => delay(10).then(() => Promise.reject(new Error()))),
      { onError: toast },
    );
    const middle = trackAsync(() => inner(), { onError: log });
    const outer = trackAsync(() => middle(), { onError: toast });
    for (const round of [1, 2]) {
      Promise.allSettled([inner(), inner(), outer(), outer()]);
      await tick(10);
      expect([toast.callCount, log.callCount]).to.eql([round, round]);
    }
  });

  describe('with one error object that stands for many failures', () => {
    const OFFLINE = new Error('offline');
    const failing = (ms) => delay(ms).then(() => Promise.reject(OFFLINE));
    let onError, heard;
    beforeEach(() => {
      onError = sinon.spy();
      heard = (fn) => trackAsync(fn, { onError, swallowErrors: true });
    });

    it('hears of each, one after the other or side by side, of one member or of several', async () => {
      const load = heard(failing);
      for (let count = 0; count < 3; count++) await Promise.all([load(5), tick(5)]);
      await Promise.all([load(5), load(5), load(5), tick(5)]);
      await Promise.all([heard(failing)(5), heard(failing)(6), heard(failing)(7), tick(7)]);
      expect(onError.callCount).to.equal(9);
    });

    it('hears once of one that is passed up from an older call through 20 async helpers', async () => {
      const older = trackAsync(failing, { onError })(5);
      await Promise.all([heard(() => throughHelpers(20, older))(), tick(5)]);
      expect(onError.callCount).to.equal(1);
    });

    it('hears once of each run that calls share', async () => {
      const load = heard(coalesce(failing));
      for (const round of [1, 2]) {
        await Promise.all([load(5), load(5), load(5), tick(5)]);
        expect(onError.callCount).to.equal(round);
      }
    });

    it('hears once of one that is passed up after a plain await, slowly or from an older call', async () => {
      const inner = trackAsync(failing, { onError });
      const slowly = heard(async () => (await null, inner(5).finally(() => delay(5))));
      await Promise.all([slowly(), tick(10)]);
      const older = inner(5);
      await Promise.all([heard(async () => void (await older))(), tick(5)]);
      expect(onError.callCount).to.equal(2);
    });
  });

  it('gets a shared failure that is no object once, too', async () => {
    const onError = sinon.spy();
    const load = trackAsync(
      coalesce(() => Promise.reject('down')),
      { onError, swallowErrors: true },
    );
    for (const round of [1, 2]) {
      await Promise.all([load(), load()]);
      expect(onError.callCount).to.equal(round);
    }
  });
});
