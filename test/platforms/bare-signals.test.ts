import { expect } from 'chai';
import sinon from 'sinon';
import {
  cancel,
  createLoader,
  currentRun,
  isCancelled,
  PagedList,
  progressGroup,
  retry,
  stateOf,
  subscribe,
  timeout,
  trackAsync,
} from 'underway';
import { delay, follow, rejectionOf, tick, useClock } from '../support/helpers';

/** As React Native and older jsdom have it: no `reason`, and no `throwIfAborted`. */
class BareController {
  signal = Object.assign(new EventTarget(), { aborted: false });
  abort() {
    if (this.signal.aborted) return;
    this.signal.aborted = true;
    this.signal.dispatchEvent(new Event('abort'));
  }
}

describe('on a platform with bare signals and no AggregateError', () => {
  useClock();
  beforeEach(() => {
    sinon.stub(globalThis, 'AbortController').value(BareController);
    sinon.stub(globalThis, 'AggregateError').value(undefined);
  });

  it('a list loads, and aborts on a switch', async () => {
    const [list, signals] = [new PagedList(), []];
    const inner = trackAsync((page) => delay(10, { entities: [page] }), { swallowCancelationException: false });
    const errors = [];
    subscribe(inner, ({ error }) => error && errors.push(error.reason));
    for (let round = 0; round < 2; round++) list.start(1, true, (page, _perPage, signal) => (signals.push(signal), inner(page)));
    await tick(10);
    expect([list.results.entities, signals.map((signal) => signal.aborted), errors]).to.eql([[1], [true, false], ['superseded']]);
  });

  it("a run's signal has its reason", async () => {
    const signals = [];
    const load = timeout(
      retry(() => (signals.push(currentRun().signal), delay(50)), 2),
      10,
    );
    const calls = [load(), load()];
    calls.forEach(follow);
    cancel(calls[0]);
    await tick(10);
    expect([isCancelled(signals[0].reason), signals[1].reason.name, stateOf(load).status]).to.eql([
      true,
      'TimeoutError',
      'error',
    ]);
  });

  it('several errors still come as one', async () => {
    const errors = [new Error('a'), new Error('b')];
    const group = progressGroup();
    errors.forEach((error) => group(Promise.reject(error)));
    const outcome = follow(createLoader(() => errors, { keyOf: (item) => item.id })(1));
    for (const error of [await rejectionOf(group.go()), (await tick(), outcome.error)])
      expect(error).to.deep.include({ name: 'AggregateError', errors });
  });
});
