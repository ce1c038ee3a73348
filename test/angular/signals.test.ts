import { expect } from 'chai';
import { delay, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

// The adapter stays connected, so this runs only in the variant that has it throughout.
if (process.env.WITH_ANGULAR) {
  describe('underway/angular', () => {
    const { computed, signal } = require('@angular/core');
    const {
      command,
      currentRun,
      dropWhileBusy,
      isBusy,
      latestOnly,
      PagedList,
      stateOf,
      trackAsync,
      trackFields,
    } = require('underway/angular');
    useClock();

    it('makes all state reactive in a computed, and in MobX at the same time', async () => {
      const load = trackAsync((id) => delay(10, id), { key: (id) => id });
      const [save, list] = [command(() => delay(10)), new PagedList()];
      const read = () => [isBusy(load), isBusy(load, 1), stateOf(load).value, save.canExecute, list.results.total].join();
      const [state, inMobx] = [computed(read), seen(() => isBusy(load))];
      const states = [state()];
      Promise.all([load(1), save.execute(), list.start(5, true, () => delay(10, { entities: [1, 2] }))]);
      states.push(state());
      await tick(10);
      expect([...states, state()]).to.eql(['false,false,,true,0', 'true,true,,false,0', 'false,false,1,true,2']);
      expect(inMobx).to.eql([false, true, false]);
    });

    it("makes a bound command's state reactive, for its own row alone", async () => {
      const shared = { group: 'row', key: (id) => id };
      class Grid {
        @dropWhileBusy(shared) reject = command(async () => {});
        @dropWhileBusy(shared) approve = command(async () => {
          currentRun().progress(1, 2);
          throw await delay(10, 'refused');
        });
      }
      const grid = new Grid();
      trackFields(grid);
      const computedRows = [];
      const rows = [1, 2].map((id) =>
        computed(() => {
          const { error, progress } = grid.approve.with(id);
          computedRows.push(id);
          return [grid.reject.with(id).canExecute, progress?.done, error].join();
        }),
      );
      const read = () => rows.map((row) => row()).join(' ');
      const states = [read()];
      grid.approve.execute(1).catch(() => {});
      states.push(read());
      await tick(10);
      expect([...states, read()]).to.eql(['true,, true,,', 'false,1, true,,', 'true,1,refused true,,']);
      expect(computedRows).to.eql([1, 2, 1, 1]);
    });

    it('computes again only when what was read has changed', async () => {
      const load = trackAsync(() => delay(10));
      let runs = 0;
      const busy = computed(() => (runs++, isBusy(load)));
      for (let call = 0; call < 3; call++) void [load(), busy()];
      expect(runs).to.equal(1);
    });

    it('lets a computed make a call, and does not subscribe it to the body', async () => {
      const [id, inner, calls] = [signal(1), signal(1), []];
      const load = latestOnly((id) => (calls.push([id, inner(), isBusy(load)]), delay(10)));
      const [busy, caller] = [computed(() => isBusy(load)), computed(() => void load(id()))];
      busy();
      caller();
      inner.set(2);
      await tick(10);
      caller();
      id.set(2);
      caller();
      expect([calls, busy()]).to.eql([
        [
          [1, 1, true],
          [2, 2, true],
        ],
        true,
      ]);
    });
  });
} else it.skip('underway/angular, which needs the variant that has it');
