import { expect } from 'chai';
import { autorun, makeAutoObservable, observable, runInAction } from 'mobx';
import {
  cache,
  cancel,
  command,
  flush,
  invalidate,
  isBusy,
  prime,
  reset,
  trackAsyncNested,
  trackFields,
  whenIdle,
} from 'underway';
import { takeStrays } from '../support/helpers';
import { useStrictMobx } from '../support/strict';

describe("under MobX's strict flags, there is no warning", () => {
  useStrictMobx();

  it('for an observable key', async () => {
    const filter = runInAction(() => observable({ genre: 'Gothic' })); // MobX 6.0 warns of its own read otherwise
    const load = cache(async (_filter, _page) => 1, { key: (filter, page) => [filter, page] });
    for (const act of [cancel, reset, flush, whenIdle]) act(load, [filter, 1]);
    invalidate(load, filter);
    prime(load, [filter, 1], 2);
    expect([await load(filter, 1), await takeStrays()]).to.eql([2, []]);
  });

  it("for a handler that reads a command's field, which stays tracked and observable", async function () {
    // Before 6.3.9, nothing can excuse one computed value from the flag.
    if (process.env.MOBX === 'mobx6-lowest') this.skip();
    class Vm {
      @trackAsyncNested() save = command(async () => 'first');
      constructor() {
        trackFields(this);
        makeAutoObservable(this);
      }
    }
    const vm = new Vm();
    expect([await vm.save.execute(), await takeStrays()]).to.eql(['first', []]);
    const [commands, flags] = [[], []];
    const stops = [autorun(() => commands.push(vm.save)), autorun(() => flags.push(isBusy(vm)))];
    runInAction(() => (vm.save = command(async () => 'second')));
    expect([await runInAction(() => vm.save.execute()), commands.length, flags]).to.eql(['second', 2, [false, true, false]]);
    stops.forEach((stop) => stop());
  });
});
