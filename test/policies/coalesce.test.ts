import { expect } from 'chai';
import { cancel, coalesce, currentRun, limit, trackAsync } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('@coalesce', () => {
  useClock();
  let signals;
  const work = (id) => (signals.push(currentRun().signal), delay(10, id));
  beforeEach(() => (signals = []));

  it('shares equal calls while they are in flight, and no longer', async () => {
    const load = coalesce(work);
    const calls = Promise.all([load(1), load(1), load(2)]);
    await tick(10);
    load(1);
    expect([await calls, signals.length]).to.eql([[1, 1, 2], 3]);
  });

  it('shares a failure', async () => {
    const load = coalesce(() => Promise.reject(new Error()));
    const [a, b] = await Promise.allSettled([load(), load()]);
    expect(a.reason).to.be.an('error').and.equal(b.reason);
  });

  it('runs once for each instance, with its own `this`', async () => {
    class Vm {
      @coalesce() async load() {
        return this;
      }
    }
    const vms = [new Vm(), new Vm()];
    expect(await Promise.all(vms.map((vm) => vm.load()))).to.have.ordered.members(vms);
  });

  it('goes on for the others when the first caller cancels', async () => {
    const load = coalesce(work);
    const [first, second] = [load(1), follow(load(1))];
    cancel(first);
    await tick(10);
    expect([second.value, signals[0].aborted]).to.eql([1, false]);
  });

  it('aborts when the last caller has left, and is not joined after that', () => {
    const load = coalesce(work);
    [load(1), load(1)].forEach((call) => cancel(call));
    load(1);
    expect(signals.map((signal) => signal.aborted)).to.eql([true, false]);
  });

  it('does not give a call from the end hook the old result', async () => {
    const load = trackAsync(coalesce(work), { onExecutionEnd: () => signals.length < 2 && load(1) });
    load(1);
    await tick(10);
    expect(signals).to.have.length(2);
  });

  it('lets duplicates skip the queue above @limit, and not beneath it', async () => {
    for (const [load, executions] of [
      [coalesce(limit(work, 1)), 2],
      [limit(coalesce(work), 1), 3],
    ]) {
      Promise.all([load(1), load(2), load(1)]);
      await tick(30);
      expect(signals.splice(0)).to.have.length(executions);
    }
  });
});
