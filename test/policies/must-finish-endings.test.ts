import { expect } from 'chai';
import sinon from 'sinon';
import {
  batch,
  cache,
  cancel,
  coalesce,
  currentRun,
  debounce,
  dispose,
  dropWhileBusy,
  invalidate,
  isBusy,
  latestOnly,
  mustFinish,
  optimistic,
  outcomeOf,
  own,
  PagedList,
  peek,
  reset,
  stateOf,
  trackAsync,
} from 'underway';
import { catchReports, delay, follow, takeStrays, tick, timers, useClock } from '../support/helpers';

describe('a call that must finish', () => {
  useClock();
  const refusal = new Error('refused');
  let app, log, onError;
  beforeEach(() => ([app, log, onError] = [{}, [], sinon.spy()]));

  it('is sent once under @coalesce, although a call that its body made was cancelled between two clicks', async () => {
    const hint = trackAsync(() => delay(5));
    const send = mustFinish(coalesce((text) => (hint(), delay(10, log.push(text)))));
    send('hi');
    cancel(hint);
    send('hi');
    await tick(50);
    expect(log).to.eql(['hi']);
  });

  it('is sent once under @coalesce, as an optimistic one is, although its owner is invalidated between two clicks', async () => {
    for (const mark of [mustFinish, (fn) => optimistic(fn, { apply() {} })]) {
      const send = own(app, mark(coalesce((text) => delay(10, log.push(text)))));
      send('hi');
      invalidate(app);
      send('hi');
      await tick(50);
      expect(log.splice(0)).to.eql(['hi']);
    }
  });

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

  for (const [name, share] of Object.entries({
    '@coalesce': coalesce,
    '@cache': cache,
    '@dropWhileBusy': (fn) => dropWhileBusy(fn, { follow: true }),
    'a leading @debounce': (fn) => debounce(fn, { wait: 50, leading: true, trailing: false }),
    '@batch': (fn) => batch(fn, { many: fn }),
  })) {
    it(`spares the calls of work that it shares with a load through ${name}`, async () => {
      const fetchToken = own(app, latestOnly(step('token')));
      const token = own(
        app,
        share(() => fetchToken()),
      );
      const load = own(
        app,
        trackAsync(async () => log.push(`loaded ${await token(1)}`)),
      );
      const save = own(
        app,
        mustFinish(async () => log.push(`saved ${await token(1)}`)),
      );
      Promise.all([load(), save()]);
      await tick(5);
      reset(app);
      await tick(5);
      expect(log).to.eql(['token', 'saved 1']);
    });
  }

  describe('fails, and says why, if a call that it made after a plain await is lost', () => {
    for (const [name, end] of Object.entries({ cancel, reset, dispose })) {
      for (const [kind, wrap] of Object.entries({ rejects: latestOnly, swallows: trackAsync })) {
        it(`to ${name}, when that call ${kind} its cancellation`, async () => {
          const put = own(app, wrap(step('put')));
          const body = async () => {
            await delay(5);
            await put();
          };
          const save = own(app, trackAsync(mustFinish(debounce(body, 1)), { onError, swallowErrors: true }));
          const outcomes = Promise.all([save(), save()].map(outcomeOf));
          await tick(10);
          end(app);
          await tick(10);
          expect((await outcomes).map(({ status }) => status)).to.eql(['error', 'error']);
          expect(onError.args.map(String)).to.have.length(1);
          expect(onError.args[0][0].message).to.match(/^body must finish, but .*guard/);
        });
      }
    }

    it('but not for a load that it did not wait for, whose caller still gets undefined', async () => {
      const load = own(app, trackAsync(step('loaded')));
      const save = mustFinish(async () => {
        await delay(5);
        await dispose(load);
        return 'saved';
      });
      const calls = [save(), load()].map(follow);
      await tick(10);
      expect(calls.map(({ status, value }) => `${status} ${value}`)).to.eql(['fulfilled saved', 'fulfilled undefined']);
    });

    it('but not for one that is cancelled by name', async () => {
      const put = latestOnly(step('put'));
      const outcome = outcomeOf(mustFinish(async () => (await null, put()))());
      await tick();
      cancel(put);
      expect((await outcome).status).to.equal('cancelled');
    });
  });

  it('fails if a disposed target refuses its call, even through members that swallow cancellations', async () => {
    const put = trackAsync(step('put'));
    const send = trackAsync(async () => void (await put()));
    await dispose(put);
    const { error } = await outcomeOf(mustFinish(async () => void (await send()))());
    expect(error.message).to.include('dispose an owner of both');
  });

  describe('is heard when it fails after its caller was cancelled', () => {
    const failing = () => delay(10).then(() => Promise.reject(refusal));
    const helper = async (put) => void (await put());
    for (const [how, bodyWith] of Object.entries({
      yields: (put) =>
        function* () {
          yield put();
        },
      'yields a helper that awaits': (put) =>
        function* () {
          yield helper(put);
        },
      guards: (put) => async () => currentRun().guard(put()),
      returns: (put) => () => put(),
      awaits: (put) => () => helper(put),
      'awaits later': (put) => async () => (await null, helper(put)),
    })) {
      it(`by the onError of a member that ${how} it, once`, async () => {
        const page = own(app, trackAsync(bodyWith(mustFinish(debounce(failing, 1))), { onError }));
        Promise.all([page(), page()]);
        await tick();
        cancel(app);
        await tick(20);
        expect([onError.args.map(([error]) => error), await takeStrays()]).to.eql([[refusal], []]);
      });

      it(`as one unhandled rejection, if the member that ${how} it has no onError`, async () => {
        const page = own(app, trackAsync(bodyWith(mustFinish(failing)), { swallowErrors: true }));
        page();
        await tick();
        cancel(app);
        await tick(20);
        expect(await takeStrays()).to.eql([refusal]);
      });
    }

    it('by the onError of a member further out', async () => {
      const put = mustFinish(failing);
      const middle = latestOnly(() => put());
      cancel(trackAsync(() => middle(), { onError })());
      await tick(10);
      expect(onError.callCount).to.equal(1);
    });

    it('by its own onError or its own handler, and then by nobody else', async () => {
      const [heard, handled] = [trackAsync(mustFinish(failing), { onError }), mustFinish(failing)()];
      follow(handled);
      for (const put of [heard, () => handled]) {
        cancel(
          trackAsync(function* () {
            yield put();
          })(),
        );
      }
      await tick(10);
      expect([onError.callCount, await takeStrays()]).to.eql([1, []]);
    });

    it('as a report, if it only leaves its failure to a screen that has gone', async () => {
      const reports = catchReports();
      const save = own(app, trackAsync(mustFinish(debounce(failing, 1)), { swallowErrors: true }));
      await Promise.all([save(), tick(20)]);
      expect(reports).to.eql([]);
      Promise.all([save(), save(), dispose(app)]);
      await tick(20);
      expect(reports).to.eql([refusal]);
    });
  });
});
