import { expect } from 'chai';
import sinon from 'sinon';
import { cancel, CancelledError, retry, stateOf, subscribe, timeout } from 'underway';
import { catchReports, delay, follow, rejectionOf, tick, timers, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('@retry', () => {
  useClock();

  async function startTimes(options) {
    const { work, starts } = makeWork({ ms: 0, failures: Infinity });
    follow(retry(work, options)(''));
    await tick(200_000);
    return starts.map((start) => Number(start.slice(1)));
  }

  it('counts the first attempt, and ends with the last error itself', async () => {
    const { work, runs, errors } = makeWork({ ms: 0, failures: 5 });
    expect(await rejectionOf(retry(work, { attempts: 3, delay: 0 })())).to.equal(errors[2]);
    expect(runs.map((run) => run.attempt)).to.eql([1, 2, 3]);
  });

  it('doubles its wait up to a cap', async () => {
    const times = await startTimes({ attempts: 12, jitter: false });
    expect(times.slice(1).map((time, i) => time - times[i])).to.eql([
      100, 200, 400, 800, 1600, 3200, 6400, 12800, 25600, 30000, 30000,
    ]);
  });

  for (const [options, expected] of [
    [3, [0, 75, 225]],
    [{ attempts: 2, delay: 100 }, [0, 100]],
    [{ attempts: 2, delay: 100, jitter: 1 }, [0, 50]],
    [{ attempts: 3, delay: (attempt, error) => attempt * error.message.length }, [0, 9, 27]],
    [{ attempts: 9, delay: 1, when: (error) => error.message !== 'failure 2' }, [0, 1]],
  ]) {
    it(`starts at ${expected} with ${JSON.stringify(options)}`, async () => {
      sinon.stub(Math, 'random').returns(0.5);
      expect(await startTimes(options)).to.eql(expected);
    });
  }

  it('tells onRetry and the listeners, and survives an onRetry that throws', async () => {
    const reports = catchReports();
    const { work, errors } = makeWork({ ms: 0, failures: 1 });
    const onRetry = sinon.stub().throws();
    const load = retry(work, { attempts: 2, delay: 0, onRetry });
    const types = [];
    subscribe(load, (event) => types.push(event.type));
    expect(await load('a')).to.equal('a');
    expect([onRetry.args, reports.length, types]).to.eql([[[errors[0], 1]], 1, ['call', 'start', 'retry', 'start', 'success']]);
  });

  it('makes no further attempt once cancelled', async () => {
    const { work, starts } = makeWork({ ms: 0, failures: 5 });
    const load = retry(work, 3);
    load('a');
    await tick();
    cancel(load);
    expect(timers()).to.equal(0);
    const body = sinon.stub().rejects(new CancelledError());
    await rejectionOf(retry(body, 3)());
    expect([starts, body.callCount]).to.eql([['a@0'], 1]);
  });

  it('fails the call when its own callbacks go wrong', async () => {
    const work = () => Promise.reject(new Error());
    expect((await rejectionOf(retry(work, { attempts: 2, delay: () => NaN })())).message).to.equal(
      '@retry on work: the result of delay must be a number of ms from 0, not NaN',
    );
    expect(await rejectionOf(retry(work, { attempts: 2, when: () => JSON.parse('') })())).to.be.instanceOf(SyntaxError);
  });

  it('lets timers fire during endless attempts with no delay', async () => {
    const call = follow(
      timeout(
        retry(() => Promise.reject(new Error()), { attempts: Infinity, delay: 0 }),
        20,
      )(),
    );
    await tick(20);
    expect(call.error.name).to.equal('TimeoutError');
  });

  it('awaits onRetry before the wait, and goes on if it rejects', async () => {
    const reports = catchReports();
    expect(await startTimes({ attempts: 2, delay: 5, onRetry: () => delay(20) })).to.eql([0, 25]);
    const rejects = () => delay(20).then(() => JSON.parse(''));
    expect([await startTimes({ attempts: 2, delay: 5, onRetry: rejects }), reports.length]).to.eql([[200_000, 200_025], 1]);
  });

  it('awaits when, and fails with its rejection', async () => {
    expect(await startTimes({ attempts: 9, delay: 5, when: (_error, attempt) => delay(20, attempt < 2) })).to.eql([0, 25]);
    const load = retry(() => Promise.reject(new Error()), { attempts: 2, when: async () => JSON.parse('') });
    expect(await rejectionOf(load())).to.be.instanceOf(SyntaxError);
  });

  for (const callback of ['when', 'onRetry']) {
    it(`can be cancelled while it awaits ${callback}`, async () => {
      const { work, starts } = makeWork({ ms: 0, failures: 1 });
      const load = retry(work, { attempts: 2, delay: 5, [callback]: () => delay(20, true) });
      const call = follow(load('a'));
      await tick(10);
      expect(stateOf(load)).to.include({ isBusy: true, queued: 1 });
      cancel(load);
      await tick(10);
      expect([call.error.reason, starts, timers(), stateOf(load).queued]).to.eql(['cancelled', ['a@0'], 0, 0]);
    });
  }

  for (const [when, ms] of Object.entries({ 'an attempt': 5, 'a wait': 12 })) {
    it(`makes no further attempt once a signal among the arguments has aborted, during ${when}`, async () => {
      for (const toArgument of [(signal) => signal, (signal) => ({ signal })]) {
        const [{ work, starts, errors }, controller] = [makeWork({ failures: 9 }), new AbortController()];
        const call = follow(retry(work, { attempts: 3, delay: 5 })('a', toArgument(controller.signal)));
        await tick(ms);
        controller.abort();
        await tick(100);
        expect([starts.length, call.error]).to.eql([1, errors[0]]);
      }
    });
  }

  it('takes a jitter from 0 to 1 only', () => {
    const withJitter = (jitter) => () => retry(async () => {}, { attempts: 2, jitter });
    for (const jitter of [-0.1, 1.1, '0.5'])
      expect(withJitter(jitter)).to.throw(TypeError, 'jitter must be true or false or a number from 0 to 1');
    expect(withJitter(0)).not.to.throw();
  });

  it('tells nobody of a retry once one of its callbacks has cancelled the call', async () => {
    for (const callback of ['delay', 'onRetry']) {
      const [onRetry, types] = [sinon.spy(), []];
      const load = retry(() => Promise.reject(new Error()), { attempts: 2, onRetry, [callback]: () => (cancel(load), 5) });
      subscribe(load, ({ type }) => types.push(type));
      await rejectionOf(load());
      expect([types, onRetry.called, timers()]).to.eql([['call', 'start', 'cancel'], false, 0]);
    }
  });

  it('fails the call if an argument cannot be looked at for a signal', async () => {
    const argument = {
      get signal() {
        throw new RangeError();
      },
    };
    expect(await rejectionOf(retry(() => Promise.reject(new Error()), 2)(argument))).to.be.instanceOf(RangeError);
  });
});
