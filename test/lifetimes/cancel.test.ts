import { expect } from 'chai';
import { cancel, currentRun, isBusy, limit, stateOf, trackAsync } from 'underway';
import { delay, tick, useClock } from '../support/helpers';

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

describe('cancel', () => {
  useClock();
  let vm, state;
  beforeEach(() => (state = stateOf((vm = new Vm()), 'load')));

  it('ignores the cancellation of a settled call', async () => {
    const call = vm.load(0, 'a');
    await tick();
    cancel(call);
    expect([await call, state.status]).to.eql(['a', 'success']);
  });

  it('cancels a returned toolkit call or cancellable promise with its body', () => {
    let cancels = 0;
    cancel(trackAsync(() => vm.save())());
    cancel(trackAsync(() => Object.assign(delay(10), { cancel: () => cancels++ }))());
    expect([isBusy(vm), cancels]).to.eql([false, 1]);
  });

  it('leaves alone a call that an abort handler makes', () => {
    const load = trackAsync((again) => {
      if (again) currentRun().signal.addEventListener('abort', () => load(false));
      return delay(10);
    });
    load(true);
    cancel(load);
    expect(isBusy(load)).to.equal(true);
  });
});
