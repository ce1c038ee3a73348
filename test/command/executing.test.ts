import { expect } from 'chai';
import { cancel, command, isBusy, limit, stateOf, subscribe, trackAsyncNested, trackFields } from 'underway';
import { delay, rejectionOf, tick, useClock } from '../support/helpers';

describe('command', () => {
  useClock();

  it('is executing until the last overlapping call ends', async () => {
    const save = command((ms) => delay(ms, ms));
    const { execute } = save;
    const calls = Promise.all([execute(10), execute(20)]);
    await tick(10);
    expect(save).to.include({ isExecuting: true, canExecute: false });
    await tick(10);
    expect(save).to.include({ isExecuting: false, canExecute: true });
    expect([await calls, stateOf(save, 'execute').value]).to.eql([[10, 20], 20]);
  });

  it('drops a call while the predicate says no', async () => {
    const definition = { execute: async () => 'saved', canExecute: () => isValid };
    let isValid = false;
    const save = command(definition);
    expect(save.canExecute).to.equal(false);
    expect((await rejectionOf(save.execute())).reason).to.equal('dropped');
    isValid = true;
    expect(await save.execute()).to.equal('saved');
  });

  it('can be cancelled', () => {
    const save = command(() => delay(10));
    save.execute();
    cancel(save);
    expect(save.isExecuting).to.equal(false);
  });

  it('counts once in a decorated field, and asks the predicate before the call makes the owner busy', async () => {
    class Vm {
      @trackAsyncNested() @limit(1) save = command({ execute: async () => 'saved', canExecute: () => !isBusy(this) });
    }
    const vm = new Vm();
    trackFields(vm);
    const types = [];
    const stop = subscribe((event) => types.push(event.type));
    expect(await Promise.all([vm.save.execute(), vm.save.execute()]).finally(stop)).to.eql(['saved', undefined]);
    expect(types).to.eql(['call', 'start', 'call', 'cancel', 'success']);
  });

  it('asks the predicate of a command that it wraps', async () => {
    const remove = command({ execute: () => expect.fail('ran'), canExecute: () => false });
    for (const execute of [command(remove.execute).execute, command(limit(remove.execute, 1)).execute]) {
      expect((await rejectionOf(execute())).reason).to.equal('dropped');
    }
  });
});
