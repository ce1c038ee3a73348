import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { cancel, invalidate, resource } from 'underway';
import { delay, follow, takeStrays, tick, useClock } from '../support/helpers';
import { choose, error, load, loads, make, setDown, useLoader } from '../support/loader';
import { seen } from '../support/observe';

describe('resource', () => {
  useClock();
  useLoader();

  describe('ensure', () => {
    it('starts one load for all, with no observer, and then answers at once', async () => {
      const { ensure } = make();
      const calls = [ensure(), ensure()].map(follow);
      await tick(10);
      expect([calls.map(({ value }) => value), await ensure(), loads]).to.eql([['a1', 'a1'], 'a1', ['a@0']]);
    });

    it('joins a load in flight, and keeps it going when the last observer leaves', async () => {
      const book = make();
      const stop = autorun(() => book.value);
      await tick(5);
      const call = follow(book.ensure());
      stop();
      await tick(5);
      expect([call.value, loads.length]).to.eql(['a1', 1]);
    });

    it('loads if a load is owed or the value is stale, and waits for one that replaces its own', async () => {
      const book = make(load, { staleAfter: 100 });
      await Promise.all([book.ensure(), tick(10)]);
      invalidate(book);
      const call = follow(book.ensure());
      await tick(5);
      invalidate(book);
      await tick(200);
      const [stale] = await Promise.all([book.ensure(), tick(10)]);
      expect([call.value, stale]).to.eql(['a3', 'a4']);
    });

    it("rejects with the load's error, and tries again the next time", async () => {
      const book = make();
      setDown(true);
      const failed = follow(book.ensure());
      await tick(10);
      setDown(false);
      const [value] = await Promise.all([book.ensure(), tick(10)]);
      expect([failed.error, value]).to.eql([error, 'a2']);
    });

    it("is cancelled with its load, and never gives another input's value", async () => {
      const book = make();
      seen(() => book.value);
      await tick();
      const calls = [follow(book.ensure())];
      choose('b');
      await tick(5);
      calls.push(follow(book.ensure()));
      book.ensure();
      cancel(book);
      await tick(10);
      expect([calls.map(({ error }) => error.reason), await takeStrays()]).to.eql([['superseded', 'cancelled'], []]);
    });

    it('refuses an idle resource', async () => {
      choose(undefined);
      expect(await make().ensure().catch(String)).to.equal(
        'TypeError: resource: ensure needs an input, but the source gives none',
      );
    });
  });
});

describe('a resource that keeps changing', () => {
  useClock();

  it('ensure resolves although its resource is invalidated all the time', async () => {
    const book = resource(
      () => 1,
      () => delay(10, 'book'),
    );
    const ensured = follow(book.ensure());
    for (let count = 0; count < 10; count++) await Promise.all([invalidate(book), tick(3)]);
    expect(ensured.value).to.equal('book');
  });

  it('a load gives up on a resource whose input changes each time', async () => {
    const id = observable.box(1);
    const restless = resource(
      () => id.get(),
      () => delay(10),
    );
    const book = resource(
      () => 1,
      () => {
        const ensured = restless.ensure();
        runInAction(() => id.set(id.get() + 1));
        restless.reload();
        return ensured;
      },
    );
    await book.reload();
    expect(book.error.message).to.include('its input changed');
  });
});
