import { expect } from 'chai';
import { autorun } from 'mobx';
import {
  cache,
  cancel,
  command,
  currentRun,
  getCurrentRunTracker,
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
import { seen } from '../support/observe';

const error = new Error('no');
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

  describe('by key', () => {
    const idle = { status: 'idle', isBusy: false, running: 0, queued: 0, error: undefined, progress: undefined };

    it("gives that key's state, with no value", async () => {
      const views = [1, 2, { id: 3 }].map((id) => stateOf(vm, 'save', id));
      expect([{ ...views[0] }, stateOf(vm, 'save', { id: 3 }) === views[2]]).to.eql([idle, true]);
      Promise.all([vm.save(1, error), vm.save(2, 'ok', 20), vm.save({ id: 3 })]);
      expect(views[1]).to.deep.include({
        status: 'pending',
        isBusy: true,
        running: 1,
        queued: 0,
        progress: { done: 1, total: 20 },
      });
      expect({ ...views[2] }).to.eql({ ...idle, status: 'pending', isBusy: true, queued: 1 });
      await tick(20);
      expect(views.map((view) => view.error ?? view.status)).to.eql([error, 'success', 'success']);
    });

    it("goes by call order within the key, and clears an error only at that key's next call", async () => {
      Promise.all([vm.save(1, error, 20), vm.save(1)]);
      await tick(20);
      expect(stateOf(vm, 'save', 1).status).to.equal('success');
      vm.save(1, error);
      await tick(10);
      vm.save(2);
      expect([stateOf(vm, 'save', 1).error, stateOf(vm, 'save').error]).to.eql([error, undefined]);
      cancel(vm.save(1));
      expect(stateOf(vm, 'save', 1)).to.include({ status: 'success', error: undefined });
    });

    it("keeps one key's failure in the member's state through another key's failure and recovery", async () => {
      const save = trackAsync((_id, ms, error) => delay(ms).then(() => error && Promise.reject(error)), {
        key,
        swallowErrors: true,
      });
      Promise.all([save(1, 10, error), save(2, 20, new Error('overtaken')), save(2, 30)]);
      await tick(30);
      expect(stateOf(save).error).to.equal(error);
    });

    it("clears a failure at its key's newer success, and shows the later of two keys' failures", async () => {
      const other = new Error('other');
      const save = trackAsync((_id, ms, error) => delay(ms).then(() => error && Promise.reject(error)), {
        key,
        swallowErrors: true,
      });
      Promise.all([save(1, 10, error), save(1, 20), save(2, 30, error), save(3, 40, other)]);
      const errors = [];
      for (let step = 0; step < 4; step++) await tick(10).then(() => errors.push(stateOf(save).error));
      expect([errors, stateOf(save, 1).status]).to.eql([[error, undefined, error, other], 'success']);
    });

    it('asks each wrapper of a stack by its own key', () => {
      const inner = limit(() => delay(10), { concurrency: 1, key: (_a, b) => b });
      const outer = limit(trackAsync(inner), { concurrency: 1, key });
      outer('top', 'lower');
      expect([isBusy(outer, 'top'), isBusy(inner, 'lower'), isBusy(inner, 'top')]).to.eql([true, true, false]);
    });

    it('reruns only the observers of that key and field', async () => {
      const [one, other] = [1, 2].map((id) => seen(() => stateOf(vm, 'save', id).error));
      vm.save(1, error);
      await tick(10);
      expect([one, other]).to.eql([[undefined, error], [undefined]]);
    });

    it('keeps the outcomes of observed keys, and of the last 1,000 others', async function () {
      // There, a key that has been read counts as observed until the next garbage collection.
      if (process.env.WITH_ANGULAR) this.skip();
      const save = trackAsync(() => Promise.reject(error), { key, swallowErrors: true });
      const early = stateOf(save, 1);
      const stop = autorun(() => stateOf(save, 0).status);
      for (let id = 0; id <= 1001; id++) await save(id);
      for (let id = 2000; id < 4000; id++) expect(stateOf(save, id).status).to.equal('idle');
      expect([0, 1, 2, 1001].map((id) => stateOf(save, id).status)).to.eql(['error', 'idle', 'error', 'error']);
      stop();
      await save(3);
      await save(1);
      expect([early.status, ...[0, 2, 3, 4, 5].map((id) => stateOf(save, id).status)]).to.eql([
        'error',
        'error',
        'idle',
        'error',
        'idle',
        'error',
      ]);
    });

    it('waits for one key, its cancelled body included', async () => {
      cancel(vm.save(1));
      vm.save(2, 'ok', 20);
      const [one, two] = [1, 2].map((id) => follow(whenIdle(vm, 'save', id)));
      await tick(9);
      expect(one.status).to.equal('pending');
      await tick(1);
      expect([one.status, two.status]).to.eql(['fulfilled', 'pending']);
    });

    it('resets one key, and what the member shows of it', async () => {
      Promise.all([vm.save(1, error), vm.save(2)]);
      await tick(10);
      const status = seen(() => stateOf(vm, 'save').status);
      reset(vm, 'save', 3);
      expect(stateOf(vm, 'save')).to.include({ error, value: 'saved' });
      reset(vm, 'save', 1);
      expect([{ ...stateOf(vm, 'save', 1) }, stateOf(vm, 'save', 2).status]).to.eql([idle, 'success']);
      reset(vm, 'save', 2);
      expect([status, stateOf(vm, 'save').value]).to.eql([['error', 'success', 'idle'], undefined]);
      Promise.all([vm.save(1), vm.save(2)]);
      reset(vm, 'save', 1);
      expect([isBusy(vm, 'save', 1), isBusy(vm, 'save', 2)]).to.eql([false, true]);
    });

    it("resets one key's cache, and all keys with their member", async () => {
      const all = () => tick(10).then(() => Promise.all(calls));
      let calls = [vm.load(1, 'a'), vm.load(1, 'b'), vm.load(2)];
      await all();
      reset(vm, 'load', 1);
      calls = [vm.load(1, 'a'), vm.load(1, 'b'), vm.load(2)];
      expect(await all()).to.eql([4, 5, 3]);
      reset(vm);
      expect(stateOf(vm, 'load', 2).status).to.equal('idle');
    });
  });
});
