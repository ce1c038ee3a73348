// This file goes through underway/register, as tsconfig.json sets it up.
import { expect } from 'chai';
import { action, autorun, flow, makeAutoObservable, observable } from 'mobx';
import { readFileSync } from 'node:fs';
import * as underway from 'underway';
import {
  cache,
  cancel,
  command,
  currentRun,
  debounce,
  dispose,
  isBusy,
  isCancelled,
  latestOnly,
  mustFinish,
  resource,
  retry,
  stateOf,
  stoppable,
  stoppable as stops,
  subscribe,
  timeout,
  trackAsync,
  trackFields,
  TimeoutError,
} from 'underway';
import { foreign } from '../support/dialect';
import { delay, follow, rejectionOf, tick, useClock } from '../support/helpers';

describe('@stoppable', () => {
  useClock();
  let log;
  beforeEach(() => (log = []));

  it('stops at the await: no catch runs, and finally does before the next body starts', async () => {
    class Vm {
      @trackAsync()
      @latestOnly()
      @stoppable()
      async search(text, ms) {
        log.push(`start ${text}`);
        try {
          log.push(await currentRun().guard(delay(ms, text)));
        } catch {
          log.push('catch');
        } finally {
          log.push(`finally ${text}`);
        }
      }
    }
    const vm = new Vm();
    vm.search('old', 20);
    vm.search('new', 10);
    await tick(20);
    expect(log).to.eql(['start old', 'finally old', 'start new', 'new', 'finally new']);
  });

  it('makes each step an action, and shows the last writes together with the idle flag', async () => {
    class Vm {
      first = 0;
      second = 0;
      constructor() {
        makeAutoObservable(this);
      }
      @stoppable async load() {
        await delay(10);
        this.first++;
        this.second++;
      }
    }
    const vm = new Vm();
    const stop = autorun(() => log.push(`${vm.first} ${vm.second} ${isBusy(vm)}`));
    vm.load();
    await tick(10);
    stop();
    expect(log).to.eql(['0 0 false', '0 0 true', '1 1 false']);
  });

  it('has currentRun() after an await, but not in a later callback', async () => {
    class Vm {
      @retry({ attempts: 2, delay: 0 }) @stoppable() async load() {
        await 0;
        if (currentRun().attempt === 1) throw new Error('again');
        return rejectionOf(Promise.resolve().then(currentRun));
      }
    }
    const call = follow(new Vm().load());
    await tick(1);
    expect(call.value.message).to.match(/^currentRun: /);
  });

  it('cancels the toolkit call or flow that it awaits, and ends with a flow that yields it', async () => {
    const inner = trackAsync(() => delay(10));
    const flowing = flow(function* (work) {
      try {
        yield work();
        log.push('went on');
      } finally {
        log.push('flow ended');
      }
    });
    const wait = stoppable(async (work) => log.push(await work()));
    cancel(wait(inner));
    cancel(wait(() => flowing(() => delay(10))));
    const outer = flowing(() => wait(() => delay(10, 'stale')));
    outer.catch(() => {});
    outer.cancel();
    expect([isBusy(inner), isBusy(wait)]).to.eql([false, false]);
    await tick(10);
    expect(log).to.eql(['flow ended', 'flow ended']);
  });

  it('has the calls of a @mustFinish body spared, after an await too', async () => {
    class Vm {
      @mustFinish() @stoppable() async save() {
        await delay(5);
        await this.send();
      }
      @stoppable() async send() {
        log.push(await delay(10, 'sent'));
      }
    }
    const vm = new Vm();
    vm.save();
    await tick(6);
    dispose(vm);
    await tick(10);
    expect(log).to.eql(['sent']);
  });

  it('stands anywhere in a stack, and makes one call of it', async () => {
    class Vm {
      @stoppable() @timeout(5) @debounce(1) async above() {
        log.push(await delay(10));
      }
      @timeout(5) @stoppable() @debounce(1) async between() {
        log.push(await delay(10));
      }
    }
    const vm = new Vm();
    const events = [];
    subscribe(vm, ({ type }) => events.push(type));
    const calls = [vm.above(), vm.between()].map(follow);
    await tick(20);
    expect(calls.map(({ error }) => error instanceof TimeoutError)).to.eql([true, true]);
    expect([log, events]).to.eql([[], ['call', 'call', 'start', 'start', 'error', 'error']]);
  });

  it("shows a promise to another library's decorator, above or beneath, and stops through one that awaits first", async () => {
    const seen = [];
    const spying = foreign(
      (method) =>
        async function (...args) {
          await delay(1);
          const result = method.apply(this, args);
          seen.push(result instanceof Promise);
          return await result;
        },
    );
    class Vm {
      @latestOnly() @spying @stoppable() async above(id) {
        log.push(await delay(10, id));
      }
      @latestOnly() @stoppable() @spying async beneath(id) {
        log.push(await delay(10, id));
      }
    }
    const vm = new Vm();
    for (const id of [1, 2]) {
      vm.above(id);
      vm.beneath(id);
      await tick(5);
    }
    await tick(10);
    expect([log, seen]).to.eql([[2, 2], Array(4).fill(true)]);
  });

  const kinds = {
    'an arrow field': (vm) => vm.arrow,
    'an accessor': (vm) => vm.held,
    'a command': (vm) => vm.short.execute,
    'a command with canExecute': (vm) => vm.long.execute,
    'a command with a method': (vm) => vm.shorthand.execute,
    'a command object of its own': (vm) => vm.custom.run,
    'a wrapped function': (vm) => vm.wrapped,
    'a static method': (vm) => (id) => vm.constructor.load(id),
    'a renamed import': (vm) => (id) => vm.renamed(id),
    'a namespace import': (vm) => (id) => vm.spaced(id),
  };
  for (const [kind, pick] of Object.entries(kinds)) {
    it(`stops ${kind}`, async () => {
      class Vm {
        log = log;
        constructor() {
          trackFields(this);
        }
        @latestOnly() @stoppable() arrow = async (id) => this.log.push(await delay(10, id));
        @latestOnly() @stoppable() accessor held = async (id) => this.log.push(await delay(10, id));
        @latestOnly() @stoppable() short = command(async (id) => this.log.push(await delay(10, id)));
        @latestOnly() @stoppable() long = command({
          canExecute: () => true,
          execute: async (id) => this.log.push(await delay(10, id)),
        });
        @latestOnly() @stoppable() shorthand = command({
          async execute(id) {
            return log.push(await delay(10, id));
          },
        });
        @latestOnly({ property: 'run' }) custom = { run: stoppable(async (id) => this.log.push(await delay(10, id))) };
        wrapped = latestOnly(stoppable(async (id) => this.log.push(await delay(10, id))));
        @latestOnly() @stoppable() static async load(id) {
          return log.push(await delay(10, id));
        }
        @latestOnly() @stops() async renamed(id) {
          return log.push(await delay(10, id));
        }
        @latestOnly() @underway.stoppable() async spaced(id) {
          return log.push(await delay(10, id));
        }
      }
      const call = pick(new Vm());
      const [older, newer] = [call(1), call(2)].map(follow);
      await tick(10);
      expect([log, isCancelled(older.error), newer.value]).to.eql([[2], true, 1]);
    });
  }

  it('stops a field that makeAutoObservable has taken, and a method that it has bound', async () => {
    class Vm {
      value = 0;
      constructor() {
        trackFields(this);
        makeAutoObservable(this, {}, { autoBind: true });
      }
      @latestOnly() @stoppable() arrow = async (ms) => void (this.value = await delay(ms, ms));
      @latestOnly() @stoppable() async method(ms) {
        this.value = await delay(ms, ms);
      }
    }
    const vm = new Vm();
    const stop = autorun(() => log.push(vm.value));
    const { arrow, method } = vm;
    for (const ms of [20, 1]) arrow(ms);
    for (const ms of [30, 2]) method(ms);
    await tick(30);
    stop();
    expect(log).to.eql([0, 1, 2]);
  });

  it('keeps the name and length of what it marks', () => {
    class Vm {
      @stoppable() async method(_one, _two, _three = 3) {}
      @stoppable() arrow = async (_one) => {};
    }
    const vm = new Vm();
    const functions = [vm.method, vm.arrow, stoppable(async function named() {})];
    expect(functions.map(({ name, length }) => `${name} ${length}`)).to.eql(['method 2', 'arrow 1', 'named 0']);
  });

  it("stops a resource's loader, whose reload skips the cache beneath as an unmarked one's does", async () => {
    let version = 0;
    const get = cache((id) => delay(10, `${id}.${++version}`));
    const id = observable.box(1);
    const book = resource(
      () => id.get(),
      stoppable(async (id) => log[log.push(await get(id)) - 1]),
    );
    const stop = autorun(() => book.value);
    await tick(5);
    action(() => id.set(2))();
    await tick(10);
    book.reload();
    await tick(10);
    expect([log, book.value]).to.eql([['2.2', '2.3'], '2.3']);
    stop();
  });

  it('takes a generator that it awaits or returns for a value', async () => {
    const generator = (function* () {
      log.push('ran');
    })();
    const load = stoppable(async () => ((await generator) === generator ? generator : undefined));
    expect([await load(), log]).to.eql([generator, []]);
  });

  describe('in a for await', () => {
    const read = stoppable(async (source) => {
      try {
        for await (const item of source) log.push(item);
      } finally {
        log.push('finally');
      }
    });

    it('closes the iterator, but does not wait for one that is stuck', async () => {
      async function* source() {
        try {
          yield 1;
          yield await delay(10, 2);
        } finally {
          log.push('closed');
        }
      }
      const call = read(source());
      await tick(5);
      cancel(call);
      expect([log, stateOf(read).running]).to.eql([[1, 'finally'], 0]);
      await tick(5);
      expect(log).to.eql([1, 'finally', 'closed']);
    });

    it('cancels the call of a list that it waits for', () => {
      const inner = trackAsync(() => delay(10));
      cancel(read([inner()]));
      expect(isBusy(inner)).to.equal(false);
    });

    it('fails for what cannot be iterated', async () => {
      expect((await rejectionOf(read(null))).message).to.equal('for await: null is not async iterable');
      const broken = { [Symbol.asyncIterator]: () => ({ next: () => 1 }) };
      expect((await rejectionOf(read(broken))).message).to.equal('Iterator result 1 is not an object');
    });
  });

  it('has stack traces with the line and column of the source', async () => {
    // prettier-ignore
    const load = stoppable(async () => { await 0; await 0; throw new Error('here'); });
    const [, line, column] = (await rejectionOf(load())).stack.match(/stoppable\.test\.ts:(\d+):(\d+)/);
    const text = readFileSync(__filename, 'utf8').split('\n')[line - 1];
    expect(text.slice(column - 1)).to.match(/^new Error\('here'\)/);
  });
});
