import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { cancel, command, currentRun, dropWhileBusy, isBusy, limit, mustFinish, outcomeOf, watchState } from 'underway';
import { fakeState } from 'underway/testing';
import { delay, follow, rejectionOf, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { make } from './kit';

describe('a command with arguments', () => {
  useClock();
  const key = (order) => order.id;
  const canExecute = (order) => order.isPending;
  const [a, b] = [1, 2].map((id) => ({ id, isPending: true }));

  async function execute(order, ...rest) {
    currentRun().progress(order.id, 9);
    await delay(10);
    if (order.fails) throw order.fails;
    return [order.id, ...rest];
  }

  class Vm {
    @mustFinish() @dropWhileBusy({ key }) approve = command({ execute, canExecute });
    @limit(1) unkeyed = command({ execute, canExecute });
  }

  it("gives the predicate the call's arguments", async () => {
    const approve = command({ execute, canExecute });
    expect((await rejectionOf(approve.execute({ isPending: false }))).reason).to.equal('dropped');
    const call = follow(approve.execute(a));
    await tick(10);
    expect(call.value).to.eql([1]);
  });

  it('follows what the predicate reads', () => {
    const order = observable({ ...a });
    const bound = make(Vm).approve.with(order);
    const enabled = seen(() => bound.canExecute);
    runInAction(() => (order.isPending = false));
    expect(enabled).to.eql([true, false]);
  });

  it('names `with` when the predicate fails without its arguments, and lets them be optional', () => {
    expect(() => make(Vm).approve.canExecute).to.throw(TypeError, 'command.with(...args).canExecute');
    expect(command({ execute, canExecute: (order?) => !order }).canExecute).to.equal(true);
  });

  it('ignores what a bound execute is given, and needs no `this`', async () => {
    const { execute: onClick } = make(Vm).approve.with(a, 'note').with();
    const call = follow(onClick({ type: 'click' }));
    await tick(10);
    expect(call.value).to.eql([1, 'note']);
  });

  for (const [place, create] of Object.entries({
    "a field's decorator": () => make(Vm).approve,
    'a wrapped function': () => command({ execute: limit(execute, { concurrency: 1, key }), canExecute }),
  })) {
    describe(`under the key of ${place}`, () => {
      it("shows only that key's flags, progress and error", async () => {
        const approve = create();
        const [first, second] = [approve.with({ ...a }), approve.with(b)];
        follow(approve.with({ ...a, fails: 'refused' }).execute());
        expect(first).to.deep.include({ isExecuting: true, canExecute: false, progress: { done: 1, total: 9 } });
        expect(second).to.include({ isExecuting: false, canExecute: true, progress: undefined });
        await tick(10);
        second.execute();
        expect([first.error, first.canExecute, second.error, approve.isExecuting]).to.eql(['refused', true, undefined, true]);
      });

      it("cancels only that key's calls", async () => {
        const approve = create();
        const outcomes = Promise.all([a, b].map((order) => outcomeOf(approve.with(order).execute())));
        approve.with(a).cancel();
        await tick(10);
        expect((await outcomes).map(({ status }) => status)).to.eql(['cancelled', 'success']);
      });
    });
  }

  it("shows the whole command's state where there is no key", async () => {
    for (const approve of [make(Vm).unkeyed, command({ execute, canExecute })]) {
      follow(approve.execute({ ...a, fails: 'refused' }));
      expect(approve.with(b)).to.deep.include({ isExecuting: true, canExecute: false, progress: { done: 1, total: 9 } });
      await tick(10);
      expect(approve.with(b).error).to.equal('refused');
      approve.execute(a);
      approve.with(b).cancel();
      expect(approve.isExecuting).to.equal(false);
    }
  });

  it("shows a key's faked state", () => {
    const vm = make(Vm);
    fakeState(vm.approve, { status: 'pending' }, 1);
    fakeState(vm, 'approve', { error: 'refused' }, 2);
    expect(vm.approve.with(a)).to.include({ isExecuting: true, canExecute: false, error: undefined });
    expect(vm.approve.with(b)).to.include({ isExecuting: false, canExecute: true, error: 'refused' });
  });

  it('is refused as a target, where it would do nothing', () => {
    const bound = make(Vm).approve.with(a);
    for (const use of [isBusy, cancel, isBusy]) expect(() => use(bound)).to.throw(TypeError, 'its result is no target');
  });

  for (const [name, observe] of Object.entries({ MobX: autorun, watchState: (read) => watchState(read, () => {}) })) {
    it(`runs one of 1,000 rows' observers again for one call, under ${name}`, async () => {
      const vm = make(Vm);
      const rendered = new Set();
      for (let id = 0; id < 1000; id++) {
        observe(() => {
          const bound = vm.approve.with({ id, isPending: true });
          rendered.add(id);
          return [bound.canExecute, bound.isExecuting, bound.error, bound.progress];
        });
      }
      rendered.clear();
      follow(vm.approve.execute({ id: 7, isPending: true, fails: 'refused' }));
      await tick(10);
      expect([...rendered]).to.eql([7]);
    });
  }
});
