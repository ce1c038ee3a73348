import { expect } from 'chai';
import {
  batch,
  cache,
  cancel,
  currentRun,
  debounce,
  fresh,
  isBusy,
  latestOnly,
  limit,
  retry,
  stateOf,
  subscribe,
  timeout,
  trackAsync,
} from 'underway';
import { foreign } from '../support/dialect';
import { delay, follow, now, tick, useClock } from '../support/helpers';

describe("beneath another library's decorator that awaits", () => {
  useClock();

  /** `top` above a decorator that waits for each of `waits` in turn, and then passes on `change(...args)`, above `bottom`. */
  function setUp({ top = trackAsync(), bottom = retry(2), waits = [], change = (...args) => args }) {
    const [bodies, signals] = [[], {}];
    const awaiting = foreign(
      (method) =>
        async function (...args) {
          const ms = waits.shift() ?? 5;
          await (ms === Infinity ? new Promise(() => {}) : ms && delay(ms));
          return method.apply(this, change(...args));
        },
    );
    class Vm {
      @top @awaiting @bottom async load(id) {
        bodies.push(id);
        signals[id] = currentRun().signal;
        await currentRun().sleep(20);
        return id?.q ?? id;
      }
    }
    return { vm: new Vm(), bodies, signals };
  }
  const results = (calls) => calls.map((call) => call.value ?? call.error?.name);

  it('the call that replaces an equal one succeeds', async () => {
    const { vm } = setUp({ top: latestOnly(), waits: [0, 0] });
    const calls = [vm.load('a'), vm.load('a')].map(follow);
    await tick(25);
    expect(results(calls)).to.eql(['AbortError', 'a']);
    expect(stateOf(vm, 'load')).to.include({ isBusy: false, running: 0, queued: 0 });
  });

  it('a wait that hangs harms no later call', async () => {
    const { vm } = setUp({ top: timeout(50), waits: [Infinity] });
    const calls = [];
    for (let round = 0; round < 3; round++) await (calls.push(follow(vm.load('a'))), tick(60));
    expect(results(calls)).to.eql(['TimeoutError', 'a', 'a']);
  });

  for (const [how, change] of Object.entries({ 'something else': (id) => [id * 10], "the other call's": (id) => [id + 1] })) {
    for (const waits of [
      [5, 5],
      [9, 5],
    ]) {
      it(`cancelling one call spares the other, if the arguments become ${how}, after waits of ${waits}`, async () => {
        for (const [victim, at] of [
          [0, 0],
          [1, 0],
          [0, 10],
          [1, 10],
        ]) {
          const { vm } = setUp({ waits: [...waits], change });
          const promises = [vm.load(1), vm.load(2)];
          const calls = promises.map(follow);
          await tick(at);
          cancel(promises[victim]);
          await tick(40);
          expect(results(calls)).to.eql([1, 2].map((id, index) => (index === victim ? undefined : change(id)[0])));
        }
      });
    }
  }

  it('work of an unknown call counts once, and is aborted by cancel(target)', async () => {
    const { vm, signals } = setUp({ change: (id) => [id * 10] });
    const types = [];
    subscribe(vm, (event) => types.push(event.type));
    Promise.all([vm.load(1), vm.load(2)]);
    await tick(5);
    expect(stateOf(vm, 'load')).to.include({ isBusy: true, running: 2 });
    cancel(vm);
    await tick();
    expect([signals[10].aborted, signals[20].aborted, types]).to.eql([true, true, ['call', 'call', 'cancel', 'cancel']]);
    expect(stateOf(vm, 'load')).to.include({ status: 'idle', running: 0 });
  });

  it('no body starts once all calls are cancelled', async () => {
    const { vm, bodies } = setUp({ change: (id) => [id * 10] });
    Promise.all([vm.load(1), vm.load(2)]);
    cancel(vm);
    await tick(40);
    expect([bodies, isBusy(vm)]).to.eql([[], false]);
  });

  it('a lone call is known whatever its arguments become', async () => {
    const { vm, signals } = setUp({ change: (id) => [id * 10] });
    const call = vm.load(1);
    await tick(5);
    cancel(call);
    expect(signals[10].aborted).to.equal(true);
  });

  it('calls that overtake each other are known by their arguments', async () => {
    const { vm, bodies, signals } = setUp({ waits: [9, 5, 9, 5] });
    const calls = [vm.load(1), vm.load(2)];
    await tick(9);
    cancel(calls[1]);
    expect([signals[1].aborted, signals[2].aborted]).to.eql([false, true]);
    vm.load(3);
    cancel(vm.load(4));
    await tick(40);
    expect(bodies).to.eql([2, 1, 3]);
  });

  for (const [kind, change] of Object.entries({ known: undefined, unknown: (id) => [id, 'token'] })) {
    it(`a cache above keeps no result of other arguments, of ${kind} calls`, async () => {
      const { vm } = setUp({ top: cache(), bottom: debounce(5), change });
      const filter = { q: 'cats' };
      Promise.all([vm.load('c'), vm.load('ca')]);
      await tick(40);
      Promise.all([vm.load('x'), vm.load(filter)]);
      filter.q = 'dogs';
      await tick(40);
      for (const [argument, expected] of [
        ['c', 'c'],
        [{ q: 'cats' }, 'cats'],
      ]) {
        const call = follow(vm.load(argument));
        await tick(40);
        expect(call.value).to.equal(expected);
      }
    });

    it(`fresh reaches a cache beneath, for ${kind} calls`, async () => {
      const { vm, bodies } = setUp({ bottom: cache(), change });
      vm.load('a');
      await tick(40);
      Promise.all([fresh(() => vm.load('a')), vm.load('b')]);
      await tick(40);
      expect(bodies).to.eql(['a', 'a', 'b']);
    });
  }

  it('calls that come straight out of it are known whatever their arguments become', () => {
    const signals = [];
    const doubling = foreign(
      (method) =>
        function (id) {
          return method.call(this, id * 2);
        },
    );
    class Vm {
      @trackAsync() @doubling @retry(2) load() {
        return (signals.push(currentRun().signal), delay(10));
      }
    }
    const vm = new Vm();
    cancel([vm.load(1), vm.load(2), vm.load(2)][1]);
    expect(signals.map(({ aborted }) => aborted)).to.eql([false, true, false]);
  });

  it("a call that comes out during another call's entry is known by its arguments", () => {
    const [signals, held] = [{}, []];
    const lagging = foreign(
      (method) =>
        function (id) {
          held.pop()?.();
          return new Promise((resolve) => held.push(() => resolve(method.call(this, id))));
        },
    );
    class Vm {
      @trackAsync() @lagging @retry(2) load(id) {
        return ((signals[id] = currentRun().signal), delay(10));
      }
    }
    const vm = new Vm();
    const calls = [vm.load(1), vm.load(2)];
    cancel(calls[1]);
    expect(signals[1].aborted).to.equal(false);
    cancel(calls[0]);
    expect(signals[1].aborted).to.equal(true);
  });

  it('a call is known again when the decorator tries it a second time, and one in work is not taken for an equal one', async () => {
    const signals = [];
    const twice = foreign(
      (method) =>
        async function (id) {
          await delay(1);
          await method.call(this, id);
          return method.call(this, id);
        },
    );
    class Vm {
      @trackAsync() @twice @retry(2) load() {
        return (signals.push(currentRun().signal), delay(10));
      }
    }
    const vm = new Vm();
    const calls = [vm.load('a'), (await tick(5), vm.load('a'))];
    await tick(8);
    cancel(calls[0]);
    expect(signals.map(({ aborted }) => aborted)).to.eql([false, false, true]);
    cancel(calls[1]);
    expect(signals[1].aborted).to.equal(true);
  });

  it('what earlier calls left behind does not count for later ones', async () => {
    const { vm, bodies } = setUp({ bottom: cache(), change: (id) => [id * 10] });
    Promise.all([fresh(() => vm.load(1)), vm.load(2)]);
    await tick(40);
    Promise.all([vm.load(1), vm.load(2)]);
    await tick(40);
    Promise.all([vm.load(3), vm.load(4)]);
    cancel(vm);
    await tick(40);
    Promise.all([vm.load(5), vm.load(6)]);
    await tick(40);
    expect(bodies).to.eql([10, 20, 50, 60]);
  });

  it('a cache above keeps the sound results of unknown calls, whose hooks fire once', async () => {
    let ends = 0;
    const { vm, bodies } = setUp({
      top: cache(),
      bottom: trackAsync({ onExecutionEnd: () => ends++ }),
      change: (id) => [id * 10],
    });
    for (let round = 0; round < 2; round++) await Promise.all([vm.load(1), vm.load(2), tick(40)]);
    expect([bodies, ends]).to.eql([[10, 20], 4]);
  });

  it('a call that joins an unknown one whose argument has changed gets its own result, also beside tainted work', async () => {
    const inner = trackAsync(() => delay(10));
    const awaiting = foreign(
      (method) =>
        async function (filter) {
          return (await null, method.call(this, filter, 'token'));
        },
    );
    class Vm {
      @cache() @awaiting @retry(2) async load({ q }) {
        return (await inner(), q);
      }
    }
    const [vm, filter] = [new Vm(), { q: 'cats' }];
    Promise.all([vm.load({ q: 'other' }), vm.load(filter)]);
    filter.q = 'dogs';
    await tick(1);
    const joiner = follow(vm.load({ q: 'cats' }));
    cancel(inner);
    await tick(20);
    expect(joiner.value).to.equal('cats');
  });

  it('a slot above is held until the aborted work of an unknown call has really ended', async () => {
    const starts = [];
    const awaiting = foreign(
      (method) =>
        async function () {
          return (await null, method.call(this, 'changed'));
        },
    );
    class Vm {
      @limit(2) @awaiting @retry(2) load() {
        return delay(20, starts.push(now()));
      }
    }
    const vm = new Vm();
    Promise.allSettled([vm.load(), vm.load()]);
    await tick(5);
    cancel(vm);
    Promise.all([vm.load(), vm.load(), vm.load()]);
    await tick(60);
    expect([starts, isBusy(vm)]).to.eql([[0, 0, 20, 20, 40], false]);
  });

  it('the work of unknown calls is not taken to be of one key', async () => {
    const awaiting = foreign(
      (method) =>
        async function () {
          return (await null, method.call(this, 'changed'));
        },
    );
    class Vm {
      @trackAsync({ key: (id) => id }) @awaiting @retry(2) async load() {
        const run = currentRun();
        return (await delay(10), run.isRunStillLatest());
      }
    }
    const vm = new Vm();
    expect(await Promise.all([vm.load(1), vm.load(2), tick(10)])).to.eql([true, true, 10]);
  });

  it('the policies beneath it apply to a batch, which passes it by', async () => {
    const { vm } = setUp({ top: batch({ many: (ids) => delay(100, ids) }), bottom: timeout(20) });
    const calls = [vm.load(1), vm.load(2)].map(follow);
    await tick(20);
    expect(results(calls)).to.eql(['TimeoutError', 'TimeoutError']);
  });

  it('a late call of a decorator that has returned already is not taken for a newer one', async () => {
    const signals = {};
    const later = foreign(
      (method) =>
        function (id) {
          if (id === 2) return delay(100);
          setTimeout(() => method.call(this, 'late'), 10);
        },
    );
    class Vm {
      @trackAsync() @later @retry(2) load(id) {
        signals[id] = currentRun().signal;
        return delay(50);
      }
    }
    const vm = new Vm();
    await vm.load(1);
    const second = vm.load(2);
    await tick(10);
    cancel(second);
    expect(signals.late.aborted).to.equal(false);
  });
});
