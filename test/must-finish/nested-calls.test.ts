import { expect } from 'chai';
import {
  cache,
  cancel,
  currentRun,
  dispose,
  isBusy,
  mustFinish,
  own,
  PagedList,
  peek,
  reset,
  stateOf,
  trackAsync,
} from 'underway';
import { delay, follow, tick, timers, useClock } from '../support/helpers';

describe('a call that must finish', () => {
  useClock();
  let app, log;
  beforeEach(() => ([app, log] = [{}, []]));

  /** Logs its name after 10 ms, unless it is cancelled. */
  const step = (name) =>
    function* () {
      yield currentRun().sleep(10);
      return log.push(name);
    };

  describe('spares the calls that it has made only until it has ended', () => {
    for (const [name, end] of Object.entries({ cancel, reset, dispose })) {
      for (const at of [2, 7]) {
        it(`${name}, ${at < 5 ? 'before' : 'after'} that`, async () => {
          const reload = own(app, trackAsync(step('reloaded')));
          const save = mustFinish(function* () {
            void reload();
            yield delay(5);
          });
          own(app, save)();
          await tick(at);
          const ended = follow(Promise.resolve(end(app)));
          await tick(20);
          expect([log, ended.status, timers()]).to.eql([[], 'fulfilled', 0]);
        });
      }
    }

    it('so that a loop which it starts last holds up no disposal', async () => {
      const loop = trackAsync(async () => {
        for (;;) await delay(1000);
      });
      const save = mustFinish(function* () {
        yield delay(5);
        void own(app, loop)();
      });
      own(app, save)();
      const disposal = follow(dispose(app));
      await tick(5);
      expect([disposal.status, isBusy(loop)]).to.eql(['fulfilled', false]);
    });

    it("and never a list's load", async () => {
      const list = own(app, new PagedList());
      await Promise.all([list.start(5, true, () => delay(10, { entities: [log.push(0)] })), tick(10)]);
      mustFinish(async () => void list.refresh())();
      await tick();
      reset(app);
      await tick(10);
      expect(list.results.entities).to.eql([1]);
    });

    it('and leaves nothing of those that it makes after a reset, but for those of other targets', async () => {
      const [get, reload] = [own(app, cache(step('got'))), own(app, trackAsync(step('reloaded')))];
      const save = mustFinish(function* () {
        yield delay(5);
        yield get();
        void reload();
        void trackAsync(step('elsewhere'))();
      });
      own(app, save)();
      reset(app);
      await tick(30);
      expect([log, stateOf(get).status, peek(get)]).to.eql([['got', 'elsewhere'], 'idle', undefined]);
    });

    it('and lets it start a reload after a plain cancel, for a page that has come back', async () => {
      const reload = own(app, trackAsync(step('reloaded')));
      const save = mustFinish(function* () {
        yield delay(5);
        void reload();
      });
      own(app, save)();
      cancel(app);
      await tick(15);
      expect(log).to.eql(['reloaded']);
    });
  });
});
