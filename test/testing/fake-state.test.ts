import { expect } from 'chai';
import sinon from 'sinon';
import { callsOf, command, isBusy, limit, own, stateOf, subscribe, trackAsync, trackFields } from 'underway';
import { fakeState } from 'underway/testing';
import { delay, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

describe('fakeState', () => {
  useClock();
  const error = new Error('down');
  let app, vm, hook;

  class Vm {
    @trackAsync({ key: (id) => id, onExecutionStart: () => hook(), onError: () => hook() }) load(id) {
      return delay(10, `book ${id}`);
    }
    @trackAsync() save = command(() => delay(10));
    constructor() {
      trackFields(this);
    }
  }
  beforeEach(() => {
    [app, hook] = [{}, sinon.spy()];
    vm = own(app, new Vm());
  });
  const look = (...key) => {
    const { status, value, error } = stateOf(vm, 'load', ...key);
    return [status, value, error, isBusy(app)];
  };

  it('shows each state to observers and owners, with no hook or event, and then the real one again', async () => {
    await Promise.all([vm.load(1), tick(10)]);
    subscribe(app, (hook = sinon.spy()));
    const states = seen(look);
    fakeState(vm, 'load', { status: 'pending' });
    fakeState(vm, 'load', { error });
    fakeState(vm, 'load', { value: 'fake' });
    fakeState(vm, 'load', { status: 'idle' })();
    expect(states).to.eql([
      ['success', 'book 1', undefined, false],
      ['pending', 'book 1', undefined, true],
      ['error', 'book 1', error, false],
      ['success', 'fake', undefined, false],
      ['idle', undefined, undefined, false],
      ['success', 'book 1', undefined, false],
    ]);
    expect(hook.called).to.equal(false);
  });

  it("ends with the member's next real call", async () => {
    const end = fakeState(vm, 'load', { progress: { done: 1, total: 2 } });
    expect([isBusy(vm), stateOf(vm, 'load').progress, callsOf(vm, 'load')]).to.eql([true, { done: 1, total: 2 }, []]);
    vm.load(1);
    end();
    expect(isBusy(vm)).to.equal(true);
    await tick(10);
    expect(look()).to.eql(['success', 'book 1', undefined, false]);
  });

  it('hides a real call until that ends', async () => {
    vm.load(1);
    fakeState(vm, 'load', { error });
    expect(look()).to.eql(['error', undefined, error, false]);
    await tick(10);
    expect(look()).to.eql(['success', 'book 1', undefined, false]);
  });

  it('shows several keys, each until its own end', () => {
    const ends = [fakeState(vm, 'load', { status: 'pending' }, 1), fakeState(vm, 'load', { error }, 2)];
    const statuses = () => [...[1, 2, 3].map((key) => look(key)[0]), look()[0], isBusy(app)];
    expect(statuses()).to.eql(['pending', 'error', 'idle', 'pending', true]);
    ends[0]();
    expect(statuses()).to.eql(['idle', 'error', 'idle', 'error', false]);
    ends[1]();
    expect(statuses()).to.eql(['idle', 'idle', 'idle', 'idle', false]);
  });

  it("shows in a command's flags, and takes a command or a wrapped function alone", () => {
    const [lone, wrapped] = [command(() => {}), limit(() => {}, 1)];
    for (const args of [[vm, 'save'], [lone], [wrapped]]) fakeState(...args, { status: 'pending' });
    expect([vm.save.isExecuting, vm.save.canExecute, lone.isExecuting, isBusy(wrapped)]).to.eql([true, false, true, true]);
  });

  it('shows on the view-model when it is given the command of a decorated field', () => {
    fakeState(vm.save, { status: 'pending' });
    expect([vm.save.isExecuting, isBusy(app), stateOf(vm, 'save').status]).to.eql([true, true, 'pending']);
  });

  it('refuses bad arguments', () => {
    expect(() => fakeState(vm, 'load', { status: 'busy' })).to.throw(TypeError, "status must be 'idle', 'pending'");
    expect(() => fakeState(vm, 'load', { isBusy: true })).to.throw(TypeError, "unknown option 'isBusy'");
    expect(() => fakeState(vm, 'load', { progress: 0.5 })).to.throw(TypeError, 'progress must be { done, total }');
    expect(() => fakeState(vm, 'save', {}, 1)).to.throw(TypeError, 'no `key` option');
    expect(() => fakeState(vm, 'load')).to.throw(TypeError, 'must be an object');
  });
});
