import { expect } from 'chai';
import sinon from 'sinon';
import { cancel, coalesce, currentRun, isBusy, isCancelled, latestOnly, limit, stateOf, subscribe, trackAsync } from 'underway';
import { foreign, isStandard } from '../support/dialect';
import { deferred, delay, follow, rejectionOf, tick, useClock } from '../support/helpers';

describe('decorated methods', () => {
  useClock();

  it('return a native promise, and start the body at once and already busy', async () => {
    let busyInBody;
    class Vm {
      base = 1;
      @trackAsync() async add(a, b) {
        busyInBody = isBusy(this, 'add');
        return this.base + a + b;
      }
    }
    const vm = new Vm();
    const call = vm.add(2, 3);
    expect(Object.getPrototypeOf(call)).to.equal(Promise.prototype);
    expect(busyInBody).to.equal(true);
    expect(await call).to.equal(6);
    expect(isBusy(vm)).to.equal(false);
  });

  it('work bare, and static', async () => {
    class Vm {
      @coalesce static async boot() {
        return this;
      }
      @latestOnly async load() {}
      @trackAsync async boot() {}
    }
    const vm = new Vm();
    const calls = [Vm.boot(), vm.load()];
    expect([isBusy(Vm, 'boot'), isBusy(vm, 'load'), isBusy(vm, 'boot')]).to.eql([true, true, false]);
    expect(await Promise.all(calls)).to.eql([Vm, undefined]);
    expect([isBusy(Vm), isBusy(vm)]).to.eql([false, false]);
  });

  it('keep state in reflect-metadata on the instance, made at first use, with no own property', async () => {
    class Vm {
      @limit(1) async load() {}
    }
    const [used, unused] = [Object.freeze(new Vm()), new Vm()];
    const call = used.load();
    expect([isBusy(used), Reflect.getOwnMetadataKeys(used).length, Reflect.ownKeys(used)]).to.eql([true, 1, []]);
    expect(Reflect.getOwnMetadataKeys(unused)).to.eql([]);
    expect(isBusy(unused)).to.equal(false);
    await call;
  });

  it('count a stacked call once, and apply policies top to bottom', async () => {
    const starts = [];
    class Vm {
      @coalesce()
      @trackAsync({ onExecutionStart: (_vm, _name, count) => starts.push(count) })
      @limit(1)
      async load(id) {
        return delay(10, id);
      }
    }
    const vm = new Vm();
    const calls = [1, 2, 1].map((id) => follow(vm.load(id)));
    expect(starts).to.eql([1, 2, 3]);
    expect(stateOf(vm, 'load')).to.include({ running: 1, queued: 1 });
    await tick(10);
    expect(calls.map((call) => call.value)).to.eql([1, undefined, 1]);
  });

  it('keep the name, length, metadata and marks of the function', () => {
    const route = foreign((method) => {
      Reflect.defineMetadata('path', '/books', method);
      return Object.assign(method, { verb: 'GET' });
    });
    class Vm {
      @trackAsync() @route @limit(1) async between(_a) {}
      @limit(1) @route async beneath(_a, _b) {}
    }
    for (const [name, length] of [
      ['between', 1],
      ['beneath', 2],
    ]) {
      const method = Vm.prototype[name];
      expect([method.name, method.length, method.verb, Reflect.getMetadata('path', method)]).to.eql([
        name,
        length,
        'GET',
        '/books',
      ]);
    }
  });

  it('can be stubbed and restored', async () => {
    class Vm {
      @coalesce() async load() {
        return 'real';
      }
    }
    const vm = new Vm();
    for (const holder of [vm, Vm.prototype]) {
      const stub = sinon.stub(holder, 'load').resolves('stub');
      expect(await vm.load()).to.equal('stub');
      stub.restore();
      const call = vm.load();
      expect(isBusy(vm)).to.equal(true);
      expect(await call).to.equal('real');
    }
  });

  it('reject a call with no `this`, naming the member', async () => {
    class Vm {
      @trackAsync() async load() {}
    }
    const { load } = new Vm();
    const error = await rejectionOf(load());
    expect(error).to.be.instanceOf(TypeError);
    expect(error.message).to.match(/load: called without its instance/);
  });

  it('can be cancelled on an object that a mixin has copied them to', () => {
    class Mixin {
      @trackAsync() load() {
        return delay(10);
      }
    }
    const vm = { load: Mixin.prototype.load };
    vm.load();
    expect(isBusy(vm, 'load')).to.equal(true);
    cancel(vm);
    expect(isBusy(vm)).to.equal(false);
  });

  it('stay tracked above and beneath a decorator that binds them', function () {
    if (isStandard) this.skip();
    const bound = (_prototype, name, { value: method }) => ({
      configurable: true,
      get() {
        return Object.defineProperty(this, name, { value: method.bind(this), configurable: true })[name];
      },
      set() {},
    });
    class Vm {
      @bound @limit(1) beneath() {
        return delay(10);
      }
      @limit(1) @bound above() {
        return delay(10);
      }
    }
    const vm = new Vm();
    for (const name of ['above', 'beneath']) {
      for (const method of [vm[name], vm[name]]) method();
      expect(stateOf(vm, name)).to.include({ running: 1, queued: 1 });
    }
  });

  describe('in a subclass', () => {
    it('let an override await super under the same limit', async () => {
      class Base {
        @limit(1) async load() {
          return 'base';
        }
      }
      class Sub extends Base {
        @limit(1) async load() {
          const run = currentRun();
          return [await super.load(), run.isRunStillLatest()];
        }
      }
      const vm = new Sub();
      expect(await Promise.all([vm.load(), vm.load()])).to.eql([
        ['base', true],
        ['base', true],
      ]);
      expect(stateOf(vm, 'load').value).to.eql(['base', true]);
    });

    it('show the state of a key from the method that has the key', async () => {
      class Base {
        @limit({ concurrency: 1, key: (id) => id }) async save(_id) {
          throw new Error('refused');
        }
      }
      class Sub extends Base {
        @latestOnly() async save(id) {
          await super.save(id);
        }
      }
      const vm = new Sub();
      const call = vm.save(7).catch(() => {});
      expect([isBusy(vm, 'save', 7), stateOf(vm, 'save', 7).status, stateOf(vm, 'save', 8).status]).to.eql([
        true,
        'pending',
        'idle',
      ]);
      await call;
      expect(stateOf(vm, 'save', 7).error.message).to.equal('refused');
    });

    it('track and cancel an inherited method', async () => {
      class Base {
        @latestOnly() async load() {
          await delay(10);
        }
      }
      class Sub extends Base {
        load() {
          return super.load();
        }
      }
      const vm = new Sub();
      const call = vm.load();
      expect(isBusy(vm, 'load')).to.equal(true);
      cancel(vm, 'load');
      expect(isCancelled(await rejectionOf(call))).to.equal(true);
    });
  });

  const between = {
    'passes the call straight on': (log) =>
      foreign(
        (method) =>
          function (...args) {
            log.push('foreign');
            return method.apply(this, args);
          },
      ),
    'awaits first': (log) =>
      foreign(
        (method) =>
          async function (...args) {
            log.push('foreign');
            await null;
            return method.apply(this, args);
          },
      ),
  };
  for (const [kind, decorator] of Object.entries(between)) {
    describe(`with another library's decorator between ours that ${kind}`, () => {
      function setUp() {
        const log = [];
        const signals = {};
        const end = deferred();
        class Vm {
          @coalesce()
          @decorator(log)
          @limit(1)
          @trackAsync({ onExecutionStart: () => log.push('hook') })
          async load(id) {
            log.push(`body ${id}`);
            signals[id] = currentRun().signal;
            return end.promise.then(() => id);
          }
        }
        return { vm: new Vm(), log, signals, end };
      }

      it('keep its place, and count each call once', async () => {
        const { vm, log, end } = setUp();
        const types = [];
        subscribe(vm, (event) => types.push(event.type));
        const calls = [vm.load(1), vm.load(1), vm.load(2)];
        await tick();
        expect(log.toSorted()).to.eql(['body 1', 'foreign', 'foreign', 'hook', 'hook', 'hook']);
        expect(stateOf(vm, 'load')).to.include({ running: 1, queued: 1 });
        end.resolve();
        expect(await Promise.all(calls)).to.eql([1, 1, 2]);
        expect(types.filter((type) => type === 'call' || type === 'start')).to.have.length(5);
      });

      it('cancel through it', async () => {
        const { vm, log, signals, end } = setUp();
        const [first, second, third] = [vm.load(1), vm.load(2), vm.load(3)];
        cancel(third);
        await tick();
        cancel(first);
        expect(signals[1].aborted).to.equal(true);
        end.resolve();
        expect(await Promise.all([first, second, third])).to.eql([undefined, 2, undefined]);
        expect(log).not.to.include('body 3');
        expect(stateOf(vm, 'load')).to.include({ isBusy: false, running: 0, queued: 0 });
      });
    });
  }
});
