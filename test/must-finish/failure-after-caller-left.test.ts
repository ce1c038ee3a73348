import { expect } from 'chai';
import sinon from 'sinon';
import { cancel, coalesce, currentRun, debounce, dispose, latestOnly, mustFinish, own, trackAsync } from 'underway';
import { catchReports, delay, follow, takeStrays, tick, useClock } from '../support/helpers';

describe('a call that must finish', () => {
  useClock();
  const refusal = new Error('refused');
  let app, onError;
  beforeEach(() => ([app, onError] = [{}, sinon.spy()]));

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

    it('by the onError of a member that awaits it, although a later call has joined it', async () => {
      const put = mustFinish(coalesce(failing));
      own(
        app,
        trackAsync(() => helper(put), { onError }),
      )();
      put();
      cancel(app);
      await tick(10);
      expect([onError.args.map(([error]) => error), await takeStrays()]).to.eql([[refusal], []]);
    });

    it('by the onError of a member that awaits it, if it has joined a call that need not finish', async () => {
      const send = coalesce(failing);
      follow(send());
      own(
        app,
        trackAsync(() => helper(mustFinish(send)), { onError }),
      )();
      cancel(app);
      await tick(10);
      expect([onError.args.map(([error]) => error), await takeStrays()]).to.eql([[refusal], []]);
    });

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
