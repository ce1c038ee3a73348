import { expect } from 'chai';
import { getEventListeners } from 'node:events';
import sinon from 'sinon';
import { runPhases, summarize } from 'underway/load';
import { delay, next, now, rejectionOf, stall, tick, timers, useClock } from '../support/helpers';

describe('runPhases', () => {
  useClock();

  async function timesOf(...phases) {
    const start = now();
    const run = runPhases(
      phases.map(([duration, arrivalRate, rampTo]) => ({ duration, arrivalRate, rampTo })),
      () => now() - start,
    );
    await tick(100_000);
    return (await run).map((result) => result.value);
  }

  it('makes exactly 1,010 evenly spaced calls of 10 s at 1 and 10 s at 100', async () => {
    const expected = Array.from({ length: 1010 }, (_, i) => (i < 10 ? i * 1000 : 10_000 + (i - 10) * 10));
    expect(await timesOf([10, 1], [10, 100])).to.eql(expected);
  });

  for (const [name, phases, expected] of [
    ['a fractional rate', [[30, 0.1]], [0, 10_000, 20_000]],
    [
      'fractions that carry over',
      [
        [1, 0.5],
        [1, 0.5],
        [2, 0.5],
      ],
      [0, 2000],
    ],
    [
      'a pause',
      [
        [1, 2],
        [5, 0],
        [0, 9],
        [1, 1],
      ],
      [0, 500, 6000],
    ],
    ['a ramp up', [[2, 0, 4]], [0, 1000, 1415, 1733]],
    ['a ramp down', [[2, 4, 0]], [0, 268, 586, 1000]],
    ['nothing to do', [[5, 0]], []],
    ['no phases', [], []],
  ]) {
    it(`plans ${name}`, async () => expect(await timesOf(...phases)).to.eql(expected));
  }

  it('does not drift, and keeps up with more than one call a ms', async () => {
    expect((await timesOf([90, 3])).at(-3)).to.equal(89_000);
    expect(await timesOf([0.1, 5000])).to.have.length(500);
  });

  it('does not wait for earlier calls, keeps call order, and turns a throw into an entry', async () => {
    const onProgress = sinon.spy();
    const run = runPhases(
      [{ duration: 3, arrivalRate: 1 }],
      (index) => (index === 1 ? JSON.parse('') : delay(5000 - index * 2000, now())),
      { onProgress },
    );
    await tick(5000);
    const results = await run;
    expect([results[0], results[1].reason.name, results[2]]).to.eql([
      { status: 'fulfilled', value: 0 },
      'SyntaxError',
      { status: 'fulfilled', value: 2000 },
    ]);
    expect(onProgress.lastCall.args).to.eql([{ planned: 3, started: 3, settled: 3, failed: 1, elapsedMs: 5000 }]);
  });

  it('catches up after a stall, and counts the stall in the latency', async () => {
    const run = runPhases([{ duration: 1, arrivalRate: 10 }], now);
    await tick(50);
    stall(400);
    await tick(550);
    const results = await run;
    expect(results.map((result) => result.value)).to.eql([0, 450, 450, 450, 450, 500, 600, 700, 800, 900]);
    expect(summarize(results).latency.max).to.be.closeTo(350, 1e-6);
  });

  it('stops on abort, with the calls made, and leaves nothing behind', async () => {
    const controller = new AbortController();
    const { signal } = controller;
    const phases = [{ duration: 100, arrivalRate: 1 }];
    const run = runPhases(phases, (index) => delay(600, index), { signal });
    await tick(1500);
    controller.abort();
    await tick(100);
    expect([(await run).map((result) => result.value), timers(), getEventListeners(signal, 'abort')]).to.eql([[0, 1], 0, []]);
    expect(await runPhases(phases, expect.fail, { signal })).to.eql([]);
  });

  for (const [phase, message] of [
    [{ duration: -1, arrivalRate: 1 }, 'runPhases, phase 2: duration must be a finite number from 0, not -1'],
    [{ duration: 1, arrivalRate: NaN }, 'arrivalRate must be a finite number from 0, not NaN'],
    [{ duration: 1, arrivalRate: 1, rampTo: Infinity }, 'rampTo must be a finite number from 0, not Infinity'],
    [{ duration: 1, rate: 1 }, "unknown option 'rate'"],
    [{ duration: 1000, arrivalRate: 10_000 }, 'the phases plan 10000001 calls, and the most is 10,000,000'],
  ]) {
    it(`refuses before any call: ${message}`, async () => {
      const fn = sinon.spy();
      expect((await rejectionOf(runPhases([{ duration: 1, arrivalRate: 1 }, phase], fn))).message).to.include(message);
      expect(fn.called).to.equal(false);
    });
  }

  describe('summarize', () => {
    it('gives counts, the error rate and percentiles', async () => {
      const run = runPhases([{ duration: 1, arrivalRate: 100 }], (index) =>
        delay(index + 1).then(() => index < 25 && Promise.reject(new Error())),
      );
      await tick(2000);
      const { latency, ...counts } = summarize(await run);
      expect(counts).to.eql({ total: 100, fulfilled: 75, rejected: 25, errorRate: 0.25 });
      for (const [name, ms] of Object.entries({ min: 1, mean: 50.5, p50: 50, p90: 90, p95: 95, p99: 99, max: 100 })) {
        expect(latency[name], name).to.be.closeTo(ms, 1e-6);
      }
    });

    it('takes no results, but not foreign ones', () => {
      expect(summarize([])).to.deep.include({ total: 0, errorRate: 0 });
      expect(() => summarize([{ status: 'fulfilled', value: 1 }])).to.throw(TypeError, 'a result has no latency');
    });
  });

  it('stops at once on an abort, while a slow synchronous function keeps it behind', async () => {
    const controller = new AbortController();
    let lag = 0;
    const real = performance.now.bind(performance);
    sinon.stub(performance, 'now').callsFake(() => real() + lag);
    const results = runPhases([{ duration: 2, arrivalRate: 100 }], () => (lag += 20), { signal: controller.signal });
    // The abort can come only between the scheduler's turns, as on a real event loop.
    while (performance.now() < 1000) await next();
    controller.abort();
    expect(await results).to.have.length.within(45, 52);
  });
});
