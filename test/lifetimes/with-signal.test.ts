import { expect } from 'chai';
import { getEventListeners } from 'node:events';
import { autorun } from 'mobx';
import {
  cache,
  currentRun,
  fresh,
  isBusy,
  latestOnly,
  limit,
  PagedList,
  poll,
  progressGroup,
  resource,
  trackAsync,
  withSignal,
} from 'underway';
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

  it('has one listener for any number of calls', async () => {
    const load = trackAsync(delay);
    for (let count = 0; count < 20; count++) withSignal(signal, () => load(10));
    expect(listeners()).to.equal(1);
    controller.abort();
    expect([isBusy(load), listeners()]).to.eql([false, 0]);
  });

  const page = () => delay(10, { entities: [1], hasMore: true });
  const started = async () => {
    const list = new PagedList();
    await Promise.all([list.start(1, true, page), tick(10)]);
    return list;
  };
  for (const [name, [make, start]] of Object.entries({
    "a list's start": [() => new PagedList(), (list) => (list.start(1, true, page), list)],
    'its next page': [started, (list) => (list.getNextPage(), list)],
    'its refresh': [started, (list) => (list.refresh(), list)],
    "a resource's reload": [() => resource(() => 1, page), (book) => (book.reload(), book)],
    "a poll's first call": [() => {}, () => poll(page, { every: Infinity })],
    'a progress group': [progressGroup, (group) => (group(page()), group)],
  })) {
    it(`cancels ${name}`, async () => {
      const made = await make();
      const model = withSignal(signal, () => start(made));
      expect(isBusy(model)).to.equal(true);
      controller.abort();
      expect(isBusy(model)).to.equal(false);
    });
  }
});
