import { expect } from 'chai';
import sinon from 'sinon';
import { cancel, currentRun, debounce, dispose, latestOnly, mustFinish, outcomeOf, own, reset, trackAsync } from 'underway';
import { delay, follow, throughHelpers, tick, useClock } from '../support/helpers';

describe('a call that must finish', () => {
  useClock();
  let app, log, onError;
  beforeEach(() => ([app, log, onError] = [{}, [], sinon.spy()]));

  /** Logs its name after 10 ms, unless it is cancelled. */
  const step = (name) =>
    function* () {
      yield currentRun().sleep(10);
      return log.push(name);
    };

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

    it('when that call swallows its cancellation beneath 15 async helpers', async () => {
      const put = own(app, trackAsync(step('put')));
      const save = mustFinish(async () => {
        await delay(5);
        await throughHelpers(15, put());
      });
      const saved = follow(own(app, save)());
      await tick(10);
      cancel(app);
      await tick(10);
      expect([saved.status, log]).to.eql(['rejected', []]);
      expect(saved.error.message).to.match(/must finish, but .*guard/);
    });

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
});
