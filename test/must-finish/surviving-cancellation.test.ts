import { expect } from 'chai';
import {
  cancel,
  command,
  currentRun,
  debounce,
  isBusy,
  latestOnly,
  mustFinish,
  reset,
  stateOf,
  timeout,
  trackAsync,
} from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('@mustFinish', () => {
  useClock();

  class Vm {
    saved = [];
    @mustFinish() @debounce(1000) async save(text) {
      const run = currentRun();
      await run.sleep(10);
      run.progress(1, 1);
      if (text instanceof Error) throw text;
      return this.saved.push(text);
    }
    @trackAsync() load() {
      return delay(10);
    }
    @debounce(1000) async send(text) {
      await this.post(text);
    }
    @trackAsync() async post(text) {
      await currentRun().sleep(10);
      this.saved.push(text);
    }
  }
  let vm;
  beforeEach(() => (vm = new Vm()));

  for (const [name, end] of Object.entries({ cancel, reset })) {
    it(`is flushed and finishes when ${name} takes the whole target`, async () => {
      const call = follow(vm.save('a'));
      vm.load();
      end(vm);
      expect([isBusy(vm, 'save'), isBusy(vm, 'load')]).to.eql([true, false]);
      await tick(5);
      end(vm);
      await tick(5);
      expect([vm.saved, call.value, stateOf(vm, 'save').status]).to.eql([['a'], 1, name === 'reset' ? 'idle' : 'success']);
    });
  }

  it('has neither its failure nor its progress recorded after a reset, unlike a later call', async () => {
    const call = follow(vm.save(new Error('no')));
    reset(vm);
    await tick(10);
    expect([call.error.message, stateOf(vm, 'save').status, stateOf(vm, 'save').progress]).to.eql(['no', 'idle', undefined]);
    vm.save('b');
    await tick(1010);
    expect(stateOf(vm, 'save').status).to.equal('success');
  });

  it('is still cancelled by name, by its promise and by its own policies', async () => {
    const replaced = mustFinish(latestOnly(() => delay(10)));
    const calls = [new Vm().save(), vm.save(), replaced(), replaced()];
    cancel(calls[0]);
    cancel(vm, 'save');
    cancel(replaced);
    expect((await Promise.allSettled(calls)).map(({ reason }) => reason.reason)).to.eql([
      'cancelled',
      'cancelled',
      'superseded',
      'cancelled',
    ]);
  });

  it('is spared as the function of a command', async () => {
    const save = command(mustFinish(() => delay(10)));
    save.execute();
    cancel(save);
    expect(save.isExecuting).to.equal(true);
  });

  for (const [how, body] of Object.entries({
    returns: () => vm.save('a'),
    guards: async () => currentRun().guard(vm.save('a')),
    *yields() {
      yield vm.save('a');
    },
  })) {
    it(`outlives a run that ${how} it and is cancelled or times out`, async () => {
      const caller = timeout(body, 5);
      cancel(caller());
      await tick(10);
      follow(caller());
      await tick(15);
      expect(vm.saved).to.eql(['a', 'a']);
    });
  }

  for (const [how, body] of Object.entries({
    'starts at once': async () => void (await vm.send('a')),
    async guards() {
      const { guard } = currentRun();
      await null;
      await guard(vm.send('a'));
    },
    *yields() {
      yield null;
      yield vm.send('a');
    },
  })) {
    it(`keeps the calls that its body ${how}, and theirs in turn`, async () => {
      mustFinish(body)();
      await tick();
      cancel(vm);
      await tick(5);
      cancel(vm);
      await tick(5);
      expect(vm.saved).to.eql(['a']);
    });
  }

  it('lets go of those calls once it is cancelled itself', async () => {
    const save = mustFinish(function* () {
      yield vm.post('a');
    });
    cancel(save());
    await tick(10);
    expect(vm.saved).to.eql([]);
  });
});
