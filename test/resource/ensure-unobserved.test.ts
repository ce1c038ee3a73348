import { expect } from 'chai';
import { observable, runInAction } from 'mobx';
import { resource } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';
import { useStrictMobx } from '../support/strict';

describe('ensure with no observer', () => {
  useClock();
  useStrictMobx();

  it('is cancelled by a new input, which aborts the request and starts no other', async () => {
    const [id, signals] = [observable.box(1), []];
    const book = resource(
      () => id.get(),
      (input, { signal }) => (signals.push(signal), delay(10, input)),
    );
    const ensured = follow(book.ensure());
    runInAction(() => id.set(2));
    await tick(20);
    expect([ensured.error?.reason, signals.map(({ aborted }) => aborted)]).to.eql(['superseded', [true]]);
  });

  it('gives the value when the source makes a new object each time', async () => {
    const text = observable.box('cat');
    const found = resource(
      () => new URLSearchParams({ q: text.get() }),
      (query) => delay(10, String(query)),
    );
    const outcomes = [follow(found.ensure()), follow(found.ensure())];
    await tick(20);
    expect(outcomes.map(({ value }) => value)).to.eql(['q=cat', 'q=cat']);
  });

  it('no longer runs the source afterwards', async () => {
    const id = observable.box(1);
    let reads = 0;
    await resource(
      () => (reads++, id.get()),
      async (input) => input,
    ).ensure();
    reads = 0;
    runInAction(() => id.set(2));
    expect(reads).to.equal(0);
  });
});
