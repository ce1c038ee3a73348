import { expect } from 'chai';
import { command, currentRun, debounce, dispose, drain, latestOnly, limit, mustFinish, outcomeOf, reset } from 'underway';
import { fakeState, stubBody } from 'underway/testing';
import { delay, follow, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { make } from './kit';

describe("a command's state", () => {
  useClock();
  const error = new Error('down');

  async function work(fails?) {
    const { progress } = currentRun();
    progress(1, 2);
    await delay(10);
    if (fails) throw error;
  }

  class Vm {
    @mustFinish() save = command(work);
    @debounce(100) later = command(work);
    @limit({ concurrency: 1, key: (fails) => !!fails }) keyed = command(work);
    @latestOnly() search = command({ execute: (text) => delay(10, text), allowConcurrent: true, canExecute: () => true });
  }

  for (const [kind, create] of Object.entries({
    'with no decorator': () => command(work),
    'in a decorated field': () => make(Vm).save,
    'around a wrapped function': () => command(mustFinish(work)),
    'bound to arguments': () => make(Vm).keyed.with(true),
  })) {
    describe(kind, () => {
      it('shows its progress and error to observers, until the next call', async () => {
        const save = create();
        const [errors, progress] = [seen(() => save.error), seen(() => save.progress)];
        follow(save.execute(true));
        await tick(10);
        expect(progress).to.eql([undefined, { done: 1, total: 2 }]);
        expect(errors).to.eql([undefined, error]);
        follow(save.execute(true));
        expect(errors).to.eql([undefined, error, undefined]);
        await tick(10);
      });

      it('has a cancel that needs no `this`, and spares no call', async () => {
        const save = create();
        const outcome = outcomeOf(save.execute());
        const { cancel } = save;
        cancel();
        expect(await outcome).to.eql({ status: 'cancelled', reason: 'cancelled' });
        expect(save).to.include({ isExecuting: false, canExecute: true, error: undefined });
      });
    });
  }

  it('cancels a call that a policy holds back', async () => {
    const { later } = make(Vm);
    const outcome = outcomeOf(later.execute());
    later.cancel();
    expect((await outcome).status).to.equal('cancelled');
  });

  for (const [name, forget] of Object.entries({
    'reset of its view-model': (vm) => reset(vm),
    'reset of its field': (vm) => reset(vm, 'save'),
    'reset of itself': (vm) => reset(vm.save),
    drain,
  })) {
    it(`is forgotten by ${name}`, async () => {
      const vm = make(Vm);
      const errors = seen(() => vm.save.error);
      follow(vm.save.execute(true));
      await tick(10);
      await forget(vm);
      expect([errors, vm.save.progress]).to.eql([[undefined, error, undefined], undefined]);
    });
  }

  it("keeps one key's failure after another key's success, as stateOf does", async () => {
    const { keyed } = make(Vm);
    follow(keyed.execute(true));
    keyed.execute(false);
    await tick(10);
    expect(keyed.error).to.equal(error);
  });

  it('stays enabled while it executes, with allowConcurrent', async () => {
    const { search } = make(Vm);
    const enabled = seen(() => search.canExecute && search.with('b').canExecute);
    search.execute('a');
    expect(search.isExecuting).to.equal(true);
    await tick(10);
    expect(enabled).not.to.include(false);
    expect(() => command({ execute: work, allowConcurrent: 1 })).to.throw(TypeError, 'allowConcurrent must be true or false');
  });

  it('is disabled once it, or its view-model, is disposed', async () => {
    const [vm, lone] = [make(Vm), command(work)];
    const enabled = [vm.save, vm.keyed.with(1), lone].map((each) => seen(() => each.canExecute));
    await Promise.all([dispose(vm), dispose(lone)]);
    expect(enabled).to.eql(Array(3).fill([true, false]));
  });

  it('shows what fakeState and a stubbed body give', async () => {
    for (const save of [command(work), make(Vm).save]) {
      const progress = { done: 3, total: 4 };
      fakeState(save, { progress });
      expect(save).to.include({ progress, isExecuting: true });
      fakeState(save, { error });
      expect(save).to.include({ error, progress: undefined, canExecute: true });

      const { runs } = stubBody(save);
      follow(save.with('a').execute());
      runs[0].progress(1, 9);
      expect([runs[0].args, save.progress, save.error]).to.eql([['a'], { done: 1, total: 9 }, undefined]);
      await runs[0].reject('refused');
      expect(save.error).to.equal('refused');
    }
  });
});
