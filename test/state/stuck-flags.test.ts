import { expect } from 'chai';
import { trackAsync } from 'underway';
import { delay, takeStrays, tick, useClock } from '../support/helpers';

describe('a flag that onExecutionEnd sets from anyRunning', () => {
  useClock();

  function makeClasses() {
    const busyFlag = () => ({
      onExecutionStart: (vm) => (vm.isSaving = true),
      onExecutionEnd: (vm, _name, _count, anyRunning) => (vm.isSaving = anyRunning),
    });
    class Vm {
      isSaving = false;
      @trackAsync(busyFlag()) save() {
        return delay(10);
      }
      @trackAsync(busyFlag()) upload() {
        return delay(20);
      }
      @trackAsync() load() {
        return delay(20);
      }
      @trackAsync({ onExecutionEnd: (_vm, _name, _count) => {} }) count() {
        return delay(10);
      }
    }
    class Sub extends Vm {
      @trackAsync() override async save() {
        await super.save();
      }
    }
    return { Vm, Sub };
  }

  for (const [name, act] of Object.entries({
    'a member': ({ Vm }) => ((vm) => [vm.save(), vm.load()])(new Vm()),
    'an override': ({ Sub }) => new Sub().save(),
  })) {
    it(`gets one warning when ${name} without that hook ends last`, async () => {
      const classes = makeClasses();
      for (let count = 0; count < 2; count++) {
        act(classes);
        await tick(20);
      }
      const warnings = await takeStrays();
      expect(warnings).to.have.length(1);
      expect(warnings[0][0]).to.match(/onExecutionEnd of \w+\.save was last told.*\.(load|save) has ended last.*isBusy/);
    });
  }

  it('gets no warning if the last call has the hook, or if the hook does not take anyRunning', async () => {
    const vm = new (makeClasses().Vm)();
    for (const names of [
      ['save', 'upload'],
      ['count', 'load'],
      ['load', 'upload', 'save'],
    ]) {
      for (const name of names) vm[name]();
      await tick(20);
    }
    expect([vm.isSaving, await takeStrays()]).to.eql([false, []]);
  });
});
