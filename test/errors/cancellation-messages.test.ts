import { expect } from 'chai';
import { observable, runInAction } from 'mobx';
import {
  cancel,
  command,
  currentRun,
  dispose,
  dropWhileBusy,
  latestOnly,
  limit,
  poll,
  reset,
  resource,
  withSignal,
} from 'underway';
import { delay, rejectionOf, useClock } from '../support/helpers';

describe("a cancellation's message names the member and the cause", () => {
  useClock();

  class Vm {
    @latestOnly() search() {
      return delay(10);
    }
    @dropWhileBusy() pay() {
      return delay(10);
    }
    @limit(1) load() {
      return delay(10);
    }
    @limit(1) open(inner) {
      return (inner.call = this.load());
    }
  }
  const during = (end) => (vm) => {
    const call = vm.load();
    end(vm, call);
    return call;
  };

  for (const [message, reason, start] of [
    ['Vm.search was cancelled: a newer call replaced it', 'superseded', (vm) => [vm.search(), vm.search()][0]],
    ['Vm.pay was cancelled: the member was busy', 'dropped', (vm) => [vm.pay(), vm.pay()][1]],
    ['Vm.load was cancelled: cancel() was called', 'cancelled', during((vm) => cancel(vm))],
    ['Vm.load was cancelled: cancel() was called', 'cancelled', during((vm) => cancel(vm, 'load'))],
    ['Vm.load was cancelled: cancel() was called', 'cancelled', during((_vm, call) => cancel(call))],
    ['Vm.load was cancelled: reset() was called', 'cancelled', during((vm) => reset(vm))],
    ['Vm.load was cancelled: its target was disposed', 'cancelled', during((vm) => dispose(vm))],
    ['Vm.load was cancelled: its target was disposed', 'cancelled', (vm) => (dispose(vm), vm.load())],
    ['Vm.load was cancelled: its signal was aborted', 'cancelled', (vm) => withSignal(AbortSignal.abort(), () => vm.load())],
    ['Vm.load was cancelled: its caller was cancelled', 'cancelled', (vm, inner = {}) => (cancel(vm.open(inner)), inner.call)],
    [
      // By its class, which a minifier renames.
      `${command(() => {}).constructor.name}.execute was cancelled: canExecute said no`,
      'dropped',
      () => command({ execute() {}, canExecute: () => false }).execute(),
    ],
    [
      'Poll.done was cancelled: stop() was called',
      'cancelled',
      (_vm, job = poll(() => delay(10), { every: 1 })) => (job.stop(), job.done),
    ],
  ]) {
    it(message, async () => {
      const error = await rejectionOf(start(new Vm()));
      expect([error.name, error.message, error.reason]).to.eql(['AbortError', message, reason]);
    });
  }

  it('of each member, when one cancellation reaches several', async () => {
    const vm = new Vm();
    const calls = [vm.search(), vm.load()];
    cancel(vm);
    const errors = await Promise.all(calls.map(rejectionOf));
    expect(errors.map(({ message }) => message.split(' ')[0])).to.eql(['Vm.search', 'Vm.load']);
  });

  it("in the reason of a loader's signal", () => {
    const id = observable.box(1);
    const signals = [];
    const book = resource(
      () => id.get(),
      () => (signals.push(currentRun().signal), delay(10)),
    );
    book.reload();
    runInAction(() => id.set(2));
    book.reload();
    expect(signals[0].reason.message).to.equal(`${book.constructor.name}.load was cancelled: its input changed`);
  });
});
