import { expect } from 'chai';
import { cache, cancel, dispose, isBusy, own, poll, reset, subscribe, trackAsync } from 'underway';
import { catchReports, delay, now, tick, timers, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { usePage } from '../support/page';

describe('poll', () => {
  useClock();
  const setPage = usePage();
  const error = new Error('down');
  let starts, signals;
  beforeEach(() => ([starts, signals] = [[], []]));

  /** Takes 10 ms, and gives each of the answers in turn, and then its count. */
  const answering =
    (...answers) =>
    async (run) => {
      const answer = answers[starts.push(now()) - 1] ?? starts.length;
      signals.push(run.signal);
      await run.sleep(10);
      if (answer instanceof Error) throw answer;
      return answer;
    };

  it('calls now and after each end, is idle in between, and goes on after a failure', async () => {
    const status = poll(answering('a', error, error, 'b'), { every: 100 });
    const [values, errors, flags] = [seen(() => status.value), seen(() => status.error), seen(() => isBusy(status))];
    await tick(340);
    expect([starts, values, flags.length]).to.eql([[0, 110, 220, 330], [undefined, 'a', 'b'], 8]);
    expect(errors.filter((each, index) => each !== errors[index - 1] || !index)).to.eql([undefined, error, undefined]);
  });

  it('asks every for each wait, and ends when until holds', async () => {
    const asked = [];
    const status = poll(answering(1, error, 2, 3), { every: (...args) => asked.push(args) * 100, until: (value) => value === 2 });
    await tick(1000);
    expect([starts, asked, status.value, timers()]).to.eql([
      [0, 110, 320],
      [
        [1, undefined],
        [1, error],
      ],
      2,
      0,
    ]);
  });

  it('rests while the page is hidden, and calls as soon as it shows', async () => {
    const status = poll(answering(), { every: 100 });
    setPage('hidden');
    await tick(1000);
    expect([setPage('hidden'), setPage('visible'), starts]).to.eql([1, 0, [0, 1000]]);
    setPage('hidden');
    await tick(200);
    status.stop();
    expect([setPage('hidden'), setPage('visible'), starts.length]).to.eql([0, 0, 2]);
  });

  for (const [how, end] of Object.entries({
    stop: ({ stop }) => stop(),
    'the disposal of its owner': (_status, owner) => dispose(owner),
  })) {
    for (const [when, ms] of Object.entries({ 'during a call': 5, 'between calls': 50 })) {
      it(`ends at ${how} ${when}`, async () => {
        const owner = {};
        const status = own(owner, poll(answering(), { every: 100 }));
        await tick(ms);
        end(status, owner);
        await tick();
        expect([signals[0].aborted, isBusy(status), timers(), status.error]).to.eql([ms < 10, false, 0, undefined]);
      });
    }
  }

  it('loses only the call in flight to cancel, and its value and error to reset', async () => {
    const status = poll(answering('a', 'b', error), { every: 100 });
    const types = [];
    subscribe(status, ({ type }) => types.push(type));
    cancel(status);
    await tick(220);
    expect([status.value, status.error, types.slice(0, 2)]).to.eql(['b', error, ['cancel', 'call']]);
    reset(status);
    await tick(105);
    expect([status.value, status.error, isBusy(status)]).to.eql([undefined, undefined, true]);
  });

  it("sees through what a decorated method swallows, and cancels that method's call", async () => {
    const load = trackAsync((fails) => delay(10).then(() => (fails ? Promise.reject(error) : 'ok')), { swallowErrors: true });
    const status = poll(() => load(starts.push(0) > 1), { every: 0 });
    await tick(25);
    expect([status.value, status.error]).to.eql(['ok', error]);
    status.stop();
    expect(isBusy(load)).to.equal(false);
  });

  it('fails a call whose function or until goes wrong, and reports an every that gives no time', async () => {
    const reports = catchReports();
    const [thrown, unsure] = [
      poll(() => JSON.parse(''), { every: () => undefined }),
      poll(() => 1, { every: Infinity, until: async () => true }),
    ];
    await tick();
    expect([thrown.error.name, unsure.error.message, reports.map(String), timers()]).to.eql([
      'SyntaxError',
      'poll: until must give its answer at once, not a promise',
      ['TypeError: poll: the result of every must be a number of ms from 0, not undefined'],
      0,
    ]);
  });

  it('checks its arguments', () => {
    expect(() => poll(undefined, { every: 1 })).to.throw(TypeError, 'poll: fn must be a function');
    expect(() => poll(() => {}, {})).to.throw(
      TypeError,
      'poll: every must be a number of ms from 0 or a function, not undefined',
    );
    expect(() => poll(() => {}, { every: 1, until: true })).to.throw(TypeError, 'poll: until must be a function');
  });

  it('skips a cache for its repeats, but not for its first call', async () => {
    const get = cache(async () => starts.push(now()));
    await get();
    const status = poll(() => get(), { every: 100 });
    await tick(300);
    expect([starts, status.value]).to.eql([[0, 100, 200, 300], 4]);
  });
});
