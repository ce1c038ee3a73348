import { expect } from 'chai';
import {
  cancel,
  coalesce,
  command,
  currentRun,
  debounce,
  dispose,
  handleErrors,
  latestOnly,
  limit,
  mustFinish,
  optimistic,
  own,
  retry,
  stoppable,
  trackAsync,
  trackFields,
} from 'underway';
import * as core from 'underway/core';
import { catchReports, delay, follow, takeStrays, tick, useClock } from '../support/helpers';

describe('handleErrors', () => {
  useClock();
  let heard, root, vm, removers;
  const hear = (who) => (error) => heard.push(`${who}: ${error.message}`);
  const refuse = (message = 'refused', ms = 10) => delay(ms).then(() => Promise.reject(new Error(message)));
  const handle = (...args) => removers[removers.push(handleErrors(...args)) - 1];

  class Vm {
    constructor() {
      trackFields(this);
    }
    @mustFinish() save(message?) {
      return refuse(message);
    }
    @latestOnly() load(message?) {
      return refuse(message);
    }
    @coalesce() share() {
      return refuse();
    }
    @trackAsync({ onError: (error) => hear('own')(error) }) withOwn() {
      return refuse();
    }
    @trackAsync({ swallowErrors: true }) @mustFinish() quiet() {
      return refuse();
    }
    @limit(9) run(body) {
      return body(this);
    }
    @limit(1) approve = command(() => refuse());
  }

  beforeEach(() => {
    [heard, root, removers] = [[], {}, []];
    handle(root, hear('root'));
    vm = own(own(root, {}), new Vm());
  });
  afterEach(() => removers.forEach((remove) => remove()));

  it("hears an ignored call with onError's arguments, and that call is no unhandled rejection", async () => {
    const calls = [];
    handle(vm, (...args) => calls.push(args));
    void vm.save();
    void vm.approve.execute();
    await tick(10);
    expect(calls.map(([error, target, name]) => [error.message, target === vm, name])).to.eql([
      ['refused', true, 'save'],
      ['refused', true, 'approve'],
    ]);
    expect(core.handleErrors).to.equal(handleErrors);
  });

  it('lets the call reject, and has heard before the caller resumes', async () => {
    void vm.save().catch(hear('caller'));
    await tick(10);
    expect(heard).to.eql(['root: refused', 'caller: refused']);
  });

  it('hears no cancellation, no superseded failure and no retried attempt', async () => {
    void vm.load('old');
    cancel(vm.load('cancelled'));
    let attempts = 0;
    void own(
      root,
      retry(() => refuse(`attempt ${++attempts}`), { attempts: 3, delay: 0 }),
    )();
    await tick(100);
    expect(heard).to.eql(['root: attempt 3']);
  });

  it('hears a shared failure once', async () => {
    for (let count = 0; count < 3; count++) void vm.share();
    await tick(10);
    expect(heard).to.eql(['root: refused']);
  });

  it('hears a shared failure once when the call whose run it was has left', async () => {
    const save = own(root, coalesce(debounce((_text) => refuse(), 5)));
    const calls = ['a', 'b', 'b'].map((text) => save(text));
    cancel(calls[1]);
    await tick(20);
    expect(heard).to.eql(['root: refused']);
  });

  it('tells only the nearest handler, and of two on one target the newer', async () => {
    const stops = [handle(hear('global')), handle(vm, hear('older')), handle(vm, hear('newer'))];
    void vm.withOwn();
    for (const stop of [stops[2], stops[1], removers[0], stops[0]]) {
      void vm.save();
      await tick(10);
      stop();
      stop();
    }
    expect(heard).to.eql(['own', 'newer', 'older', 'root', 'global'].map((who) => `${who}: refused`));
    void vm.save();
    await tick(10);
    expect(await takeStrays()).to.have.length(1);
  });

  it('leaves the calls of other targets as they were', async () => {
    const other = new Vm();
    void other.save();
    void other.withOwn();
    await tick(10);
    expect([heard, (await takeStrays()).length]).to.eql([['own: refused'], 2]);
  });

  it('runs as a hook does: what it throws is reported, and disturbs no call', async () => {
    const reports = catchReports();
    handle(vm, () => JSON.parse('{'));
    const saved = follow(vm.save());
    await tick(10);
    expect([saved.error.message, reports.map(({ name }) => name)]).to.eql(['refused', ['SyntaxError']]);
  });

  it('refuses a handler that is no function, and a target that is no object', () => {
    expect(() => handleErrors(root)).to.throw(TypeError, 'handleErrors: the handler must be a function, not an object');
    expect(() => handleErrors(undefined, () => {})).to.throw(TypeError, 'the target must be an object');
  });

  describe('when a body waits for the failed call', () => {
    const bodies = {
      'a plain body, before its first await': (inner) => async (self) => void (await inner(self)),
      'a guard': (inner) => async (self) => {
        const { guard } = currentRun();
        await null;
        await guard(inner(self));
      },
      '@stoppable': (inner) => stoppable(async (self) => void (await null, await inner(self))),
      'a generator': (inner) =>
        function* (self) {
          yield null;
          yield inner(self);
        },
    };
    for (const [name, waitFor] of Object.entries(bodies)) {
      it(`hears it once as the body's failure: ${name}`, async () => {
        const names = [];
        handle(vm, (_error, _target, member) => names.push(member));
        void vm.run(waitFor((self) => self.save()));
        await tick(10);
        expect(names).to.eql(['run']);
      });
    }

    it('hears nothing if the body catches it, and only the new error if the body wraps it', async () => {
      void vm.run(async (self) => await self.save().catch(() => 'fine'));
      void vm.run(async (self) => await self.save().catch((cause) => Promise.reject(new Error('wrapped', { cause }))));
      await tick(10);
      expect(heard).to.eql(['root: wrapped']);
    });

    it('hears nothing if the body is retried with success', async () => {
      void own(
        root,
        retry(async () => currentRun().attempt > 1 || (await vm.save()), 2),
      )();
      await tick(1000);
      expect(heard).to.eql([]);
    });

    it('stops a wizard at its failed step', async () => {
      const steps = [];
      const step = own(
        root,
        mustFinish((number) => (steps.push(number), number === 2 ? refuse() : delay(1))),
      );
      void vm.run(stoppable(async () => void (await step(1), await step(2), await step(3))));
      await tick(100);
      expect([steps, heard]).to.eql([[1, 2], ['root: refused']]);
    });

    it("tells the body's own onError and no other, and only the inner member's if that has one", async () => {
      void own(
        root,
        trackAsync(async () => await vm.save(), { onError: hear('outer') }),
      )();
      void vm.run(async (self) => await self.withOwn());
      await tick(10);
      expect(heard).to.have.members(['outer: refused', 'own: refused']);
    });

    it("tells the handler of the body's target, or else that of the inner call's", async () => {
      const page = new Vm();
      void page.run(async () => await vm.save('first'));
      await tick(10);
      handle(page, hear('page'));
      void page.run(async () => await vm.save('second'));
      await tick(10);
      expect(heard).to.eql(['root: first', 'page: second']);
    });

    it('hears at once, and once, after an unguarded plain await', async () => {
      void vm.run(async (self) => {
        await null;
        await self.save().finally(() => heard.push('resumed'));
      });
      await tick(10);
      expect(heard).to.eql(['root: refused', 'resumed']);
    });

    it('hears a call with swallowErrors, whose failure the body never gets', async () => {
      void vm.run(async (self) => void (await self.quiet(), await delay(100)));
      await tick(10);
      expect(heard).to.eql(['root: refused']);
    });

    it('hears a call that the body has left behind, and an ignored one is never silent', async () => {
      void vm.run(async (self) => void self.save('left behind'));
      void vm.run(async (self) => (void self.save('ignored'), await delay(100)));
      await tick(100);
      expect([heard, (await takeStrays()).map(({ message }) => message)]).to.eql([['root: left behind'], ['ignored']]);
    });

    it('hears a write whose body was cancelled, but no such read', async () => {
      for (const member of ['save', 'load']) cancel(vm.run(async (self) => void (await self[member](member))));
      await tick(10);
      expect(heard).to.eql(['root: save']);
    });

    const holders = {
      'a finally block': () =>
        stoppable(async () => {
          try {
            await vm.save();
          } finally {
            await delay(50);
          }
        }),
      'a finally block of a caller further up': () =>
        stoppable(async () => {
          try {
            await vm.run(async () => await vm.save());
          } finally {
            await delay(50);
          }
        }),
      'the wait of a retry': () => retry(async () => await vm.save(), { attempts: 2, delay: 50 }),
    };
    for (const [where, make] of Object.entries(holders)) {
      it(`hears a write whose failure is held up in ${where}, when that caller is cancelled`, async () => {
        const call = own(root, make())();
        await tick(20);
        expect(heard).to.eql([]);
        cancel(call);
        await tick(100);
        expect(heard).to.eql(['root: refused']);
      });
    }

    it('hears a call that the body ignores, where the platform tells of unhandled rejections', async () => {
      const page = new EventTarget();
      globalThis.addEventListener = page.addEventListener.bind(page);
      let promise;
      void vm.run(async (self) => ((promise = self.save()), await delay(100)));
      await tick(10).finally(() => delete globalThis.addEventListener);
      await takeStrays();
      const isUnhandled = (each) =>
        page.dispatchEvent(Object.assign(new Event('unhandledrejection', { cancelable: true }), { promise: each }));
      expect([isUnhandled(Promise.resolve()), isUnhandled(promise), heard]).to.eql([true, false, ['root: refused']]);
    });

    it('hears an optimistic write whose failure passes through another call to a cancelled body', async () => {
      const write = own(
        root,
        optimistic(() => refuse(), { apply() {} }),
      );
      const between = own(
        root,
        limit(async () => await write(), 1),
      );
      cancel(vm.run(async () => void (await between())));
      await tick(10);
      expect(heard).to.eql(['root: refused']);
    });

    it('hears a write if the body is cancelled while it passes the failure up', async () => {
      const call = vm.run(async (self) => await self.save().finally(() => delay(5)));
      await tick(12);
      cancel(call);
      await tick(10);
      expect(heard).to.eql(['root: refused']);
    });
  });

  describe('for a write that outlives its page', () => {
    for (const member of ['save', 'quiet']) {
      it(`hears the failure of ${member}, and nothing is reported besides`, async () => {
        void vm[member]();
        void dispose(vm);
        await tick(10);
        expect(heard).to.eql(['root: refused']);
      });
    }

    it("tells the handler, and not also the cancelled caller's onError", async () => {
      const submit = trackAsync(
        stoppable(async () => void (await vm.save())),
        { onError: hear('caller') },
      );
      cancel(submit());
      await tick(10);
      expect(heard).to.eql(['root: refused']);
    });

    it("hears dispose's timeout, and a write to the closed page", async () => {
      void vm.save();
      void dispose(vm, { timeout: 5 });
      await tick(20);
      void vm.save();
      await tick();
      expect(heard).to.eql([
        'root: Vm.save: not finished 5 ms after dispose',
        'root: Vm.save must finish, but was called after its target was disposed',
      ]);
    });
  });
});
