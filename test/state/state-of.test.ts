import { expect } from 'chai';
import {
  cancel,
  CancelledError,
  command,
  dropWhileBusy,
  isBusy,
  isCancelled,
  latestOnly,
  limit,
  reset,
  stateOf,
  trackAsync,
  trackFields,
  whenIdle,
} from 'underway';
import { delay, follow, rejectionOf, tick, useClock } from '../support/helpers';

class Vm {
  @trackAsync({ key: (_ms, value) => value, swallowErrors: true })
  load(ms, value) {
    return this.work(ms, value);
  }
  async work(ms, value) {
    await delay(ms);
    if (value instanceof Error) throw value;
    return value;
  }
  @limit(1) save() {
    return delay(10);
  }
}

describe('stateOf', () => {
  useClock();
  const error = new Error('no');
  let vm, state;
  beforeEach(() => (state = stateOf((vm = new Vm()), 'load')));

  it('is a stable, read-only view that a spread can copy', () => {
    expect(stateOf(vm, 'load')).to.equal(state);
    expect({ ...state }).to.eql({
      status: 'idle',
      isBusy: false,
      running: 0,
      queued: 0,
      value: undefined,
      error: undefined,
      progress: undefined,
    });
    expect(Reflect.set(state, 'value', 1)).to.equal(false);
  });

  it('keeps the value during a reload and a failure, and clears the error at the next call', async () => {
    vm.load(10, 'a');
    await tick(10);
    expect(state).to.include({ status: 'success', value: 'a' });
    vm.load(10, error);
    expect(state).to.include({ status: 'pending', value: 'a' });
    await tick(10);
    expect(state).to.include({ status: 'error', value: 'a', error });
    cancel(vm.load(10, 'b'));
    await tick(10);
    expect(state).to.include({ status: 'success', value: 'a', error: undefined });
  });

  for (const [older, newer, expected] of [
    ['a', 'b', { status: 'success', value: 'b' }],
    [error, 'b', { status: 'success', value: 'b', error: undefined }],
    ['a', error, { status: 'error', value: 'a', error }],
  ]) {
    it(`goes by call order when ${older} ends after ${newer}`, async () => {
      for (const key of [undefined, () => 'same']) {
        const load = trackAsync((ms, value) => new Vm().work(ms, value), { key, swallowErrors: true });
        load(20, older);
        load(10, newer);
        await tick(20);
        expect(stateOf(load)).to.include(expected);
      }
    });
  }

  for (const [order, ms] of Object.entries({ after: 20, before: 5 })) {
    it(`shows the failure of one key that ends ${order} a newer call of another has succeeded`, async () => {
      vm.load(ms, error);
      vm.load(10, 'b');
      await tick(20);
      expect(state).to.include({ status: 'error', error, value: 'b' });
    });
  }

  it('changes no outcome for a call that is dropped', async () => {
    let isValid = true;
    class Form {
      @dropWhileBusy({ group: 'form' }) send = () => Promise.reject(error);
      @dropWhileBusy({ group: 'form' }) other = () => delay(10);
    }
    const [save, form] = [command({ execute: () => Promise.reject(error), canExecute: () => isValid }), new Form()];
    trackFields(form);
    await Promise.allSettled([save.execute(), form.send()]);
    isValid = false;
    await Promise.allSettled([save.execute(), (form.other(), form.send())]);
    for (const view of [stateOf(save, 'execute'), stateOf(form, 'send')]) expect(view).to.include({ status: 'error', error });
  });

  it('asks and cancels by key, member and target', async () => {
    Promise.all([vm.load(10, { id: 1 }), vm.load(10, { id: 2 })]);
    const save = vm.save();
    const flags = () => [isBusy(vm, 'load', { id: 1 }), isBusy(vm, 'load'), isBusy(vm)];
    expect(flags()).to.eql([true, true, true]);
    cancel(vm, 'load', { id: 1 });
    expect(flags()).to.eql([false, true, true]);
    cancel(vm, 'load');
    expect(flags()).to.eql([false, false, true]);
    cancel(vm);
    expect(flags()).to.eql([false, false, false]);
    const reason = await rejectionOf(save);
    expect(reason)
      .to.be.instanceOf(CancelledError)
      .and.instanceOf(Error)
      .and.include({ name: 'AbortError', reason: 'cancelled' });
    const again = follow(vm.load(5, 'c'));
    await tick(5);
    expect(again.value).to.equal('c');
  });

  it('takes its keys from the topmost key option', () => {
    const load = limit(
      latestOnly(() => delay(10), { key: (_a, b) => b }),
      { concurrency: 5, key: (a) => a },
    );
    load('top', 'lower');
    expect([isBusy(load, 'top'), isBusy(load, 'lower')]).to.eql([true, false]);
  });

  it('resets', async () => {
    Promise.all([vm.load(5, 'a'), vm.load(5, error), vm.load(20, 'late')]);
    await tick(5);
    reset(vm);
    await tick(15);
    expect(state).to.include({ status: 'idle', value: undefined, error: undefined });
  });

  it('is idle only once cancelled bodies have ended', async () => {
    await whenIdle(vm);
    vm.load(20, 'a');
    const [all, save] = [whenIdle(vm), whenIdle(vm, 'save')].map(follow);
    cancel(vm);
    await tick(19);
    expect([all.status, save.status, state.running]).to.eql(['pending', 'fulfilled', 1]);
    await tick(1);
    expect(all.status).to.equal('fulfilled');
  });

  it("treats somebody else's AbortError as a failure", async () => {
    const { reason } = AbortSignal.abort();
    const load = trackAsync(() => Promise.reject(reason));
    expect(await rejectionOf(load())).to.equal(reason);
    expect([isCancelled(reason), stateOf(load).status]).to.eql([false, 'error']);
  });
});
