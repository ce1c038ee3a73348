import { expect } from 'chai';
import { flow, flowResult, makeAutoObservable, makeObservable, spy } from 'mobx';
import { cancel, command, currentRun, isBusy, latestOnly, limit, progressGroup, trackAsync, trackFields } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('in the place of a MobX flow or action', () => {
  useClock();
  let log;
  beforeEach(() => (log = []));

  function* work() {
    try {
      yield delay(10);
      log.push('wrote');
    } finally {
      log.push('finally');
    }
  }
  class Vm {
    @trackAsync() *method() {
      yield* work();
    }
    @trackAsync() field = flow(work);
    wrapped = limit(work, 1);
    save = command(work);
    constructor() {
      trackFields(this);
    }
  }

  for (const [kind, call] of Object.entries({
    method: (vm) => vm.method(),
    field: (vm) => vm.field(),
    'wrapped function': (vm) => vm.wrapped(),
    command: (vm) => vm.save.execute(),
  })) {
    it(`a generator ${kind} is cancelled as a flow is, and with a flow that yields it`, async () => {
      const { cancel } = flowResult(call(new Vm()));
      cancel();
      const parent = flow(function* () {
        yield call(new Vm());
      })();
      follow(parent);
      parent.cancel();
      await tick(10);
      expect(log).to.eql(['finally', 'finally']);
    });
  }

  describe('a generator that overrides a flow', () => {
    class Base {
      *load() {
        yield* work();
        return 'base';
      }
    }
    class Sub extends Base {
      constructor() {
        super();
        makeObservable(this, { load: flow });
      }
      @latestOnly() *load() {
        try {
          return `${yield super.load()} and sub`;
        } finally {
          log.push(yield super.load());
        }
      }
    }

    it('runs the base body that it yields', async () => {
      const call = follow(new Sub().load());
      await tick(20);
      expect([call.value, log]).to.eql(['base and sub', ['wrote', 'finally', 'wrote', 'finally', 'base']]);
    });

    it('closes that body first when it is cancelled, and may yield another while cleaning up', async () => {
      cancel(new Sub().load());
      await tick(20);
      expect(log).to.eql(['finally', 'wrote', 'finally', 'base']);
    });

    it('gets the failure of that body, and can guard one', async () => {
      function* failing() {
        yield Promise.reject(new Error('no'));
      }
      const load = trackAsync(function* () {
        try {
          yield failing();
        } catch (error) {
          return [error.message, yield currentRun().guard(new Base().load())];
        }
      });
      const call = follow(load());
      await tick(10);
      expect(call.value).to.eql(['no', 'base']);
    });
  });

  for (const autoBind of [false, true]) {
    it(`a wrapped function is still a target under makeAutoObservable${autoBind ? ' with autoBind' : ''}`, () => {
      const [load, group] = [trackAsync(() => delay(10)), progressGroup()];
      const vm = makeAutoObservable({ load, group }, {}, { autoBind });
      vm.load();
      expect([isBusy(vm.load), isBusy(vm.group), vm.group.total, autoBind || vm.load === load]).to.eql([true, false, 0, true]);
    });
  }

  if (process.env.NODE_ENV !== 'production') {
    it('names its actions after the member', async () => {
      class Store {
        @limit(1) *load() {
          yield delay(10);
        }
        @trackAsync() async save() {}
      }
      const [store, names] = [new Store(), new Set()];
      const stop = spy((event) => event.type === 'action' && names.add(event.name));
      Promise.all([store.load(), store.load(), store.save()]);
      await tick(20);
      stop();
      expect([...names]).to.eql(['Store.load', 'Store.save']);
    });
  }
});
