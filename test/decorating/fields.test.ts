import { expect } from 'chai';
import sinon from 'sinon';
import {
  cancel,
  coalesce,
  command,
  getCurrentRunTracker,
  isBusy,
  latestOnly,
  limit,
  stateOf,
  trackAsync,
  trackAsyncNested,
  trackFields,
} from 'underway';
import { isStandard, mayHideFields } from '../support/dialect';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('decorated fields', () => {
  useClock();

  describe('holding an arrow function', () => {
    class Vm {
      name = 'vm';
      @trackAsync() @latestOnly() @limit(2) load = async (id) => {
        getCurrentRunTracker(this, 'load');
        return delay(10, `${this.name} ${id}`);
      };
      constructor() {
        trackFields(this);
      }
    }

    it('apply their stack for each instance, with no need for `this`', async () => {
      const [a, b] = [new Vm(), new Vm()];
      const { load } = a;
      const calls = Promise.all([load(1), load(2), b.load(3)]);
      expect([load.length, isBusy(a, 'load')]).to.eql([1, true]);
      await tick(10);
      expect(await calls).to.eql([undefined, 'vm 2', 'vm 3']);
      expect(Object.keys(a)).to.eql(['name', 'load']);
    });

    it('can be stubbed and restored', async () => {
      const vm = new Vm();
      const stub = sinon.stub(vm, 'load').resolves('stub');
      expect([await vm.load(1), isBusy(vm), vm.load.calledOnce]).to.eql(['stub', false, true]);
      stub.restore();
      vm.load(1);
      expect(isBusy(vm)).to.equal(true);
    });

    it('use the decorators of a subclass that declares the field again', () => {
      class Sub extends Vm {
        @coalesce() load = async () => delay(10);
        constructor() {
          super();
          trackFields(this);
        }
      }
      const vm = new Sub();
      vm.load();
      vm.load();
      expect(stateOf(vm, 'load')).to.include({ isBusy: true, running: 1 });
    });

    it('work when static', () => {
      class Api {
        @coalesce() @trackAsync() static load = async () => delay(10);
      }
      Api.load();
      Api.load();
      expect(stateOf(Api, 'load')).to.include({ isBusy: true, running: 1 });
    });

    it('take in the stack of a wrapped function', () => {
      class Api {
        @trackAsync() load = limit(() => delay(10), 1);
      }
      const api = new Api();
      const state = stateOf(api, 'load');
      api.load();
      api.load();
      expect(state).to.include({ running: 1, queued: 1 });
    });
  });

  describe('holding a command', () => {
    class Job {
      #runs = 0;
      async run() {
        await delay(10);
        return ++this.#runs;
      }
    }
    class Vm {
      @limit(1) @trackAsyncNested({ property: 'run' }) job;
      constructor(job) {
        this.job = job;
        trackFields(this);
      }
    }

    it('keep its identity and `this`, and give each instance its own', async () => {
      const jobs = [new Job(), new Job()];
      const [a, b] = jobs.map((job) => new Vm(job));
      expect(a.job).to.equal(jobs[0]);
      expect(b.job).to.equal(jobs[1]);
      const calls = Promise.all([jobs[0].run(), a.job.run()]);
      expect([isBusy(a), isBusy(b), stateOf(a, 'job').queued]).to.eql([true, false, 1]);
      await tick(20);
      expect(await calls).to.eql([1, 2]);
    });

    it('follow reassignment, and let go of the old command', async () => {
      const [first, second] = [new Job(), new Job()];
      const vm = new Vm(first);
      vm.job = second;
      first.run();
      expect(isBusy(vm)).to.equal(false);
      second.run();
      expect(isBusy(vm)).to.equal(true);
      await tick(10);
      for (const job of [null, first, first]) vm.job = job;
      const call = follow(vm.job.run());
      expect(stateOf(vm, 'job')).to.include({ running: 1, queued: 0 });
      await tick(10);
      expect(call.value).to.equal(2);
    });

    it('wrap `execute` under a policy alone, and reach the body of `command`', () => {
      const signals = [];
      class Editor {
        @latestOnly() save = command(async () => {
          signals.push(getCurrentRunTracker(this, 'save').signal);
          await delay(10);
        });
      }
      const editor = new Editor();
      trackFields(editor);
      editor.save.execute();
      editor.save.execute();
      expect([signals.map((signal) => signal.aborted), editor.save.isExecuting]).to.eql([[true, false], true]);
      cancel(editor.save);
      expect([signals[1].aborted, editor.save.isExecuting, isBusy(editor)]).to.eql([true, false, false]);
    });

    it('work when static, whichever decorator names the property', () => {
      class App {
        @limit(1) @trackAsyncNested({ property: 'run' }) static job = new Job();
      }
      App.job.run();
      expect(isBusy(App, 'job')).to.equal(true);
    });
  });

  describe('with neither accessor nor trackFields', () => {
    class Vm {
      @trackAsyncNested() save = { execute: async () => getCurrentRunTracker(this, 'save').attempt };
      @trackAsync() async other() {}
    }

    for (const [meeting, meet] of Object.entries({
      isBusy,
      stateOf: (vm) => stateOf(vm, 'other'),
      'a call': (vm) => vm.other(),
    })) {
      it(`are tracked after ${meeting}`, async () => {
        const vm = new Vm();
        meet(vm);
        expect(await vm.save.execute()).to.equal(1);
      });
    }

    it('are tracked from the start, or name the cause and both cures', async () => {
      const outcome = await new Vm().save.execute().catch((error) => error.message);
      if (mayHideFields && outcome !== 1)
        expect(outcome).to.match(/save.*useDefineForClassFields.*`accessor`.*trackFields\(this\)/);
      else expect(outcome).to.equal(1);
    });

    it('are tracked when frozen, or refused each time with the cause', () => {
      class Frozen {
        @trackAsync() load = () => delay(10);
      }
      const vm = Object.freeze(new Frozen());
      const attempt = () => {
        try {
          return (isBusy(vm), vm.load(), isBusy(vm));
        } catch (error) {
          return mayHideFields && /Frozen.load: the field is read-only/.test(error.message);
        }
      };
      expect([attempt(), attempt()]).to.eql([true, true]);
    });

    it('are adopted later if the toolkit meets the instance before they are defined', async () => {
      class Base {
        constructor() {
          isBusy(this);
        }
      }
      class Late extends Base {
        @trackAsync() load = () => delay(10);
      }
      const vm = new Late();
      isBusy(vm);
      vm.load();
      expect(isBusy(vm)).to.equal(true);
    });
  });

  if (isStandard) require('./private-members');
  else it.skip('#private members, which need standard decorators');
});
