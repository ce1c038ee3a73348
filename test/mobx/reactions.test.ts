import { expect } from 'chai';
import * as mobx from 'mobx';
import {
  cache,
  cancel,
  command,
  currentRun,
  invalidate,
  isBusy,
  latestOnly,
  limit,
  PagedList,
  reset,
  stateOf,
  subscribe,
  trackAsync,
  trackAsyncNested,
  trackFields,
  whenIdle,
} from 'underway';
import * as core from 'underway/core';
import { isStandard } from '../support/dialect';
import { delay, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

const { autorun, computed, configure, flow, makeAutoObservable, makeObservable, observable, runInAction } = mobx;
const isMobx5 = 'decorate' in mobx;
const isMobx6 = 'comparer' in mobx;

describe('MobX', () => {
  useClock();
  before(() => configure({ enforceActions: 'always' }));
  after(() => configure({ enforceActions: 'observed' }));

  it('reruns an observer only when what it read has changed', async () => {
    const load = limit((id) => (currentRun().progress(id, 2), delay(10, 'same')), { concurrency: 1, key: () => 'k' });
    const state = stateOf(load);
    const logs = Object.fromEntries(Object.keys(state).map((field) => [field, seen(() => state[field])]));
    const [key, otherKey] = [seen(() => isBusy(load, 'k')), seen(() => isBusy(load, 'other'))];
    Promise.all([load(1), load(2)]);
    await tick(20);
    reset(load);
    expect({ ...logs, key, otherKey }).to.eql({
      status: ['idle', 'pending', 'success', 'idle'],
      isBusy: [false, true, false],
      running: [0, 1, 0, 1, 0],
      queued: [0, 1, 0],
      value: [undefined, 'same', undefined],
      error: [undefined],
      progress: [undefined, { done: 1, total: 2 }, { done: 2, total: 2 }, undefined],
      key: [false, true, false],
      otherKey: [false],
    });
  });

  it('shares its state with underway/core', () => {
    const load = core.trackAsync(() => delay(10));
    const flags = seen(() => isBusy(load));
    load();
    expect(flags).to.eql([false, true]);
  });

  it('tracks a view-model with makeAutoObservable, with isBusy first read in an observer', async () => {
    class Vm {
      results = [];
      constructor() {
        makeAutoObservable(this);
      }
      get isBusy() {
        return isBusy(this);
      }
      @trackAsync() @latestOnly() async search(text) {
        expect(this.isBusy).to.equal(true);
        const books = await currentRun().guard(delay(10, [text]));
        runInAction(() => (this.results = books));
      }
      @trackAsyncNested({ property: 'execute' }) @limit(1) save = command({ execute: () => delay(10) });
      @trackAsyncNested() @limit(1) plain = { execute: () => delay(10) };
      @limit(1) arrow = () => delay(10);
    }
    const vm = new Vm();
    const flags = seen(() => vm.isBusy);
    const reassign = (name, value) => runInAction(() => (vm[name] = value));
    const actions = [
      () => Promise.all([vm.search('a'), vm.search('b')]),
      () => vm.save.execute(),
      () => vm.plain.execute(),
      () => vm.arrow(),
      () => (reassign('plain', { execute: () => delay(10) }), vm.plain.execute()),
      () => (trackFields(vm), vm.plain.execute()),
      () => vm.arrow(),
    ];
    for (const action of actions) {
      flags.length = 0;
      action();
      await tick(10);
      expect(flags, String(action)).to.eql([true, false]);
    }
    expect([...vm.results]).to.eql(['b']);
  });

  it('sees a command and its reassignment', async () => {
    const form = observable({ isValid: true });
    class Vm {
      @trackAsyncNested() save = command({ execute: () => delay(10), canExecute: () => form.isValid });
    }
    const vm = new Vm();
    trackFields(vm);
    const enabled = seen(() => vm.save.canExecute);
    vm.save.execute();
    await tick(10);
    runInAction(() => (form.isValid = false));
    vm.save = command(async () => {});
    expect(enabled).to.eql([true, false, true, false, true]);
  });

  it('runs an autoBind method on its instance', async () => {
    class Vm {
      constructor() {
        makeAutoObservable(this, {}, { autoBind: true });
      }
      @latestOnly() async load() {
        return this;
      }
      @latestOnly() *steps() {
        return yield this;
      }
    }
    const vm = new Vm();
    const { load, steps } = vm;
    expect(await Promise.all([load(), steps()])).to.have.ordered.members([vm, vm]);
  });

  it('runs hooks and generator steps in actions, also under a flow annotation', async () => {
    class Vm {
      busy = false;
      value = 0;
      constructor() {
        makeObservable(this, { busy: observable, value: observable, load: flow });
      }
      @trackAsync({ onExecutionStart: (vm) => (vm.busy = true), onExecutionEnd: (vm, _name, _count, any) => (vm.busy = any) })
      *load() {
        this.value = yield delay(10, 1);
        this.value = yield delay(10, 2);
      }
    }
    const vm = new Vm();
    const log = seen(() => `${vm.busy} ${vm.value}`);
    vm.load();
    await tick(20);
    expect(log).to.eql(['false 0', 'true 0', 'true 1', 'false 2']);
  });

  it('cancels a flow that a body returns or guards, with no error event', async () => {
    const log = [];
    const work = flow(function* () {
      try {
        yield delay(10);
        log.push('went on');
      } finally {
        log.push('finally');
      }
    });
    for (const load of [trackAsync(work), trackAsync(async () => currentRun().guard(work()))]) {
      subscribe(load, (event) => event.type === 'error' && log.push('error'));
      cancel(load());
    }
    await tick(10);
    expect(log).to.eql(['finally', 'finally']);
  });

  it('does not loop when an autorun calls a member', async () => {
    const query = observable.box('a');
    const calls = [];
    const search = latestOnly((text) => (calls.push([text, isBusy(search)]), delay(10)));
    const stop = autorun(() => void search(query.get()));
    await tick(50);
    runInAction(() => query.set('b'));
    await tick(50);
    stop();
    expect(calls).to.eql([
      ['a', true],
      ['b', true],
    ]);
  });

  it('keeps a computed value fresh that was first read in an action', async () => {
    const load = trackAsync(() => delay(10));
    const busy = computed(() => isBusy(load));
    const [inAction, flags] = runInAction(() => [[busy.get(), (load(), busy.get())], seen(() => busy.get())]);
    await tick(10);
    load();
    expect([inAction, flags]).to.eql([
      [false, true],
      [true, false, true],
    ]);
  });

  it('subscribes no reaction to what a command or a wait looks at', async () => {
    const [list, load] = [new PagedList({ id: 'id' }), cache(() => delay(10))];
    const row = observable({ id: -1 });
    list.start(1, true, (page) => delay(10, { entities: [{ id: page }], total: 9 }));
    load();
    let runs = 0;
    const stop = autorun(() => {
      if (++runs > 1) return;
      void [list.getNextPage(), whenIdle(load), whenIdle(list), invalidate(load), list.insert(row), list.update(-1, {})];
      list.results = { entities: [row] };
      list.stateObservable.subscribe(() => {});
    });
    await tick(100);
    runInAction(() => (row.id = -2));
    stop();
    expect([runs, list.results.page]).to.eql([1, 1]);
  });

  it('still follows a key that a computed value first read while it was being checked', async () => {
    const [load, id] = [trackAsync(() => delay(10), { key: (id) => id }), observable.box(1)];
    const busy = computed(() => isBusy(load, id.get()));
    const flags = seen(() => busy.get());
    runInAction(() => id.set(2));
    await tick();
    load(2);
    await tick(10);
    expect(flags).to.eql([false, true, false]);
  });

  if (isMobx5) require('./mobx5-decorators');
  // MobX 7 has no legacy decorators.
  else if (isMobx6 || isStandard) require(isStandard ? './standard-decorators' : './legacy-decorators');
  else it.skip("beside MobX's legacy decorators");
});
