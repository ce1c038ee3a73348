import { expect } from 'chai';
import { getEventListeners } from 'node:events';
import { autorun } from 'mobx';
import { cache, currentRun, fresh, isBusy, latestOnly, limit, trackAsync, withSignal } from 'underway';
import { delay, follow, rejectionOf, tick, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('withSignal', () => {
  useClock();
  let controller, signal;
  const listeners = () => getEventListeners(signal, 'abort').length;
  beforeEach(() => ({ signal } = controller = new AbortController()));

  it("cancels the calls that the function starts, and no others, with the signal's reason as the cause", async () => {
    const { work, aborted } = makeWork();
    const load = limit(work, 9);
    const calls = [...withSignal(signal, () => [load('a'), load('b')]), load('c')].map(follow);
    controller.abort('left');
    await tick(10);
    expect(calls.map(({ error, value }) => value ?? `${error.reason} ${error.cause}`)).to.eql([
      'cancelled left',
      'cancelled left',
      'c',
    ]);
    expect([aborted(), listeners()]).to.eql([[true, true, false], 0]);
  });

  it('runs no body if the signal has aborted already, and disturbs no other call', async () => {
    const { work, starts } = makeWork();
    const load = latestOnly(work);
    load('a');
    controller.abort('left');
    expect((await rejectionOf(withSignal(signal, () => load('b')))).cause).to.equal('left');
    expect([starts, isBusy(load), listeners()]).to.eql([['a@0'], true, 0]);
  });

  it('listens only for as long as one of the calls is unsettled', async () => {
    const load = trackAsync(delay);
    withSignal(signal, () => Promise.all([load(10), load(20)]));
    await tick(10);
    expect(listeners()).to.equal(1);
    await tick(10);
    expect([withSignal(signal, () => 'no call'), listeners()]).to.eql(['no call', 0]);
  });

  it('nests with itself, with fresh and in a body, and leaves the calls of reactions alone', async () => {
    const { work, starts } = makeWork();
    const [load, other] = [cache(work), trackAsync(delay)];
    await Promise.all([load('a'), tick(10)]);
    const stop = autorun(() => isBusy(load) && other(10));
    const inner = new AbortController().signal;
    const outer = trackAsync(() => withSignal(signal, () => fresh(() => withSignal(inner, () => (currentRun(), load('a'))))));
    outer();
    controller.abort();
    stop();
    expect([starts.length, isBusy(load), isBusy(other)]).to.eql([2, false, true]);
  });

  it('checks its arguments', () => {
    expect(() => withSignal(controller, () => {})).to.throw(
      TypeError,
      'withSignal: the signal must be an AbortSignal, not an object',
    );
    expect(() => withSignal(signal, Promise.resolve())).to.throw(TypeError, 'the second argument must be a function');
  });
});
