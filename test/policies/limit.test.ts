import { expect } from 'chai';
import { cancel, isBusy, limit, QueueFullError, stateOf, subscribe, trackAsync } from 'underway';
import { delay, follow, now, rejectionOf, tick, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('@limit', () => {
  useClock();
  let starts;
  const work = (id, ms = 10) => (starts.push(`${id}@${now()}`), delay(ms, id));
  beforeEach(() => (starts = []));

  it('runs so many at once, first in, first out, and frees a slot on failure', async () => {
    const load = limit((id) => work(id).then(() => id === 'a' && Promise.reject(new Error())), 2);
    [...'abcde'].map((id) => follow(load(id)));
    expect(stateOf(load)).to.include({ running: 2, queued: 3 });
    await tick(30);
    expect(starts).to.eql(['a@0', 'b@0', 'c@10', 'd@10', 'e@20']);
  });

  it('lets no new call overtake one that was just let through', async () => {
    let extra = true;
    const onExecutionEnd = () => extra && ((extra = false), (slots = 3), load('c'));
    let slots = 1;
    const load = trackAsync(limit(work, { concurrency: () => slots }), { onExecutionEnd });
    Promise.all([load('a'), load('b')]);
    await tick(10);
    expect(starts).to.eql(['a@0', 'b@10', 'c@10']);
  });

  it('holds a slot until a cancelled body has really ended, also in a returned call', async () => {
    const inner = trackAsync(work);
    for (const load of [limit(work, 1), limit((id) => inner(id), 1)]) {
      const start = now();
      cancel(load('a'));
      load('b');
      await tick(20);
      expect(starts.splice(0)).to.eql([`a@${start}`, `b@${start + 10}`]);
    }
  });

  it('settles cancelled waiters, and never runs them', async () => {
    const load = limit(work, 1);
    const calls = [...'abc'].map((id) => follow(load(id)));
    cancel(load);
    await tick(50);
    expect([starts, calls.map((call) => call.error.reason)]).to.eql([['a@0'], ['cancelled', 'cancelled', 'cancelled']]);
    expect(stateOf(load)).to.include({ running: 0, queued: 0 });
  });

  it('refuses calls past maxQueue', async () => {
    const load = limit(work, { concurrency: 1, maxQueue: 1 });
    Promise.all([load('a'), load('b')]);
    const error = await rejectionOf(load('c'));
    expect(error).to.be.instanceOf(QueueFullError).and.include({ message: 'work: the queue is full (maxQueue is 1)' });
    await tick(10);
    load('d');
    await tick(10);
    expect(starts).to.eql(['a@0', 'b@10', 'd@20']);
  });

  describe('with a concurrency function', () => {
    class Vm {
      slots = 1;
      @limit({ concurrency: (vm) => vm.slots }) load(id) {
        return work(id);
      }
    }

    it('reads it at each call and each end', async () => {
      const vm = new Vm();
      Promise.all([vm.load('a'), vm.load('b')]);
      vm.slots = 2;
      Promise.all([vm.load('c'), vm.load('d'), vm.load('e')]);
      await tick();
      vm.slots = 3;
      await tick(10);
      expect(starts).to.eql(['a@0', 'b@0', 'c@10', 'd@10', 'e@10']);
    });

    it('fails the waiting calls when it returns nonsense', async () => {
      const vm = new Vm();
      const calls = [...'abc'].map((id) => follow(vm.load(id)));
      vm.slots = 0;
      await tick(10);
      expect(calls[2].error.message).to.equal(
        '@limit on Vm.load: the result of concurrency must be a whole number from 1, not 0',
      );
      expect([calls[0].value, calls[1].status, isBusy(vm)]).to.eql(['a', 'rejected', false]);
    });
  });

  it('gives the slot of a call that is cancelled between its turn and its start to the next', async () => {
    const { work, starts } = makeWork();
    const load = limit(work, 1);
    const calls = [load('a'), load('b'), load('c')];
    subscribe(load, ({ type }) => type === 'success' && cancel(calls[1]));
    await tick(10);
    expect(starts).to.eql(['a@0', 'c@10']);
  });

  it('does not count a call that comes with room, while others are about to start, as waiting', async () => {
    const { work, starts } = makeWork();
    let slots = 1;
    const load = limit(work, { concurrency: () => slots, maxQueue: 1 });
    Promise.all([load('a'), load('b')]);
    slots = 3;
    Promise.all([load('c'), load('d')]);
    await tick();
    expect(starts).to.eql(['a@0', 'b@0', 'c@0']);
  });
});
