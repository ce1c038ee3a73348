import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { coalesce, command, isBusy, RUN_TRACKERS, stateOf, trackAsync, trackAsyncNested, watchState } from 'underway';
import { catchReports, delay, tick, useClock } from '../support/helpers';

class Vm {
  @trackAsync({ key: (id) => id }) load(id) {
    return delay(10, id);
  }
  @trackAsyncNested() save = command(() => delay(10));
}

describe('watchState', () => {
  useClock();
  let vm, log;
  beforeEach(() => ([vm, log] = [new Vm(), []]));

  it('calls back once after each step that changed what it read, until it is stopped', async () => {
    const stop = watchState(
      () => [isBusy(vm), stateOf(vm, 'load').value],
      (value) => log.push(value),
    );
    Promise.all([vm.load(1), vm.load(2)]);
    await tick(10);
    stop();
    stop();
    vm.load(3);
    expect(log).to.eql([
      [true, undefined],
      [true, 1],
      [false, 2],
    ]);
  });

  it('follows what it read last, beside another watcher of the same', async () => {
    watchState(
      () => isBusy(vm, 'load', 1) && isBusy(vm, 'load', 2),
      (value) => log.push(value),
    );
    watchState(
      () => isBusy(vm, 'load', 1),
      () => {},
    )();
    vm.load(2);
    await tick(5);
    vm.load(1);
    await tick(10);
    vm.load(2);
    expect(log).to.eql([true, false, false]);
  });

  it('is not called once another callback of the same step has stopped it', () => {
    const stops = [0, 1].map((index) =>
      watchState(
        () => isBusy(vm),
        () => (log.push(index), stops[1 - index]()),
      ),
    );
    vm.load(1);
    expect(log).to.have.length(1);
  });

  it('may make calls, and does not watch what those read', async () => {
    const other = coalesce(() => delay(5, isBusy(vm, 'save')));
    watchState(
      () => (other(), isBusy(vm, 'load')),
      (busy) => log.push(busy) < 3 && !busy && vm.load(2),
    );
    vm.save.execute();
    vm.load(1);
    await tick(30);
    expect(log).to.eql([true, false, true, false]);
  });

  it('reports what its functions throw later, and goes on', async () => {
    const reports = catchReports();
    watchState(
      () => isBusy(vm) && JSON.parse(''),
      async (value) => JSON.parse(log.push(value) + '}'),
    );
    vm.load(1);
    await tick(10);
    expect([log, reports.length]).to.eql([[false], 2]);
  });

  it('throws what its first read throws, and then watches nothing', () => {
    expect(() =>
      watchState(
        () => (isBusy(vm), JSON.parse('')),
        () => log.push('called'),
      ),
    ).to.throw(SyntaxError);
    vm.load(1);
    expect(log).to.eql([]);
  });

  it('subscribes no reaction that starts it', () => {
    const box = observable.box(0);
    const stop = autorun(() =>
      log.push(
        typeof watchState(
          () => [box.get(), isBusy(vm)],
          () => {},
        ),
      ),
    );
    vm.load(1);
    runInAction(() => box.set(1));
    stop();
    expect(log).to.eql(['function']);
  });

  it('checks its arguments', () => {
    expect(() => watchState(vm, () => {})).to.throw(TypeError, 'watchState: read must be a function, not an object');
    expect(() => watchState(() => {})).to.throw(TypeError, 'watchState: onChange must be a function, not undefined');
  });
});

describe('RUN_TRACKERS', () => {
  it("is the key of a read-only map of each member's state, once the toolkit has met the target", () => {
    class Sub extends Vm {
      @coalesce() async load() {}
    }
    const vm = new Sub();
    expect(Reflect.getOwnMetadata(RUN_TRACKERS, vm)).to.equal(undefined);
    isBusy(vm);
    const map = Reflect.getOwnMetadata(RUN_TRACKERS, vm);
    const names = [];
    map.forEach((view, name) => view === stateOf(vm, name) && names.push(name));
    expect([map.size, names.sort(), map.has('load'), map.has('other'), map.set]).to.eql([
      2,
      ['load', 'save'],
      true,
      false,
      undefined,
    ]);
    expect(map.get('load')).to.equal(stateOf(vm, 'load'));
    expect([[...map], [...map.keys()], [...map.values()]].map((list) => list.length)).to.eql([2, 2, 2]);
    expect([...map.entries()]).to.eql([...map]);
  });
});
