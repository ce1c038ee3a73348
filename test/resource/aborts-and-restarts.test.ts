import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { dispose, invalidate, mustFinish, own, reset, resource, trackAsync } from 'underway';
import { delay, now, tick, timers, useClock } from '../support/helpers';
import { seen } from '../support/observe';

describe("what ends a resource's load, and what starts the next", () => {
  useClock();
  const error = new Error('down');
  let id, loads, signals, failing;
  beforeEach(() => ([id, loads, signals, failing] = [observable.box('a'), [], [], false]));

  async function load(input, run?) {
    const count = loads.push(`${input}@${now()}`);
    signals.push(run?.signal);
    await delay(10);
    if (failing) throw error;
    return `${input}${count}`;
  }
  const make = (options?) => resource(() => id.get(), load, options);
  const choose = (next) => runInAction(() => id.set(next));
  const observe = (user) => autorun(() => user.value);
  const settle = (promise) => tick(20).then(() => promise);

  for (const [cause, end] of [
    [/input changed/, () => choose('b')],
    [/set\(\)/, (user) => user.set('mine')],
    [/observer left/, (_user, stop) => stop()],
    [/disposed/, (user) => dispose(user)],
    [/reset/, (user) => reset(user)],
  ]) {
    it(`tells the signal why: ${cause.source}`, async () => {
      const user = make();
      const stop = observe(user);
      await tick(5);
      end(user, stop);
      await tick();
      expect(signals[0].reason.message).to.match(cause);
      expect(signals[0].reason.reason).to.equal(/input|^set/.test(cause.source) ? 'superseded' : 'cancelled');
    });
  }

  it('is a set, after which an earlier invalidation is no longer owed', async () => {
    const user = make();
    await settle(user.ensure());
    user.reload();
    invalidate(user);
    user.set('mine');
    observe(user);
    await tick(50);
    expect([user.value, loads.length]).to.eql(['mine', 2]);
  });

  it('is a reload, which clears the error at once', async () => {
    const user = make();
    failing = true;
    await settle(user.reload());
    user.reload();
    expect([user.error, user.isLoading]).to.eql([undefined, true]);
  });

  it('is a new observer over a second after a failure', async () => {
    const user = make();
    failing = true;
    await Promise.all([user.reload(), tick(10)]);
    for (const [ms, count] of [
      [1000, 1],
      [1, 2],
    ]) {
      await tick(ms);
      const stop = observe(user);
      await tick();
      stop();
      expect(loads).to.have.length(count);
    }
  });

  it('is for good after a disposal, which keeps the value until the input changes', async () => {
    const user = make({ every: 100 });
    const stop = observe(user);
    await tick(10);
    await dispose(user);
    invalidate(user);
    stop();
    const values = seen(() => [user.value, user.isLoading]);
    await tick(200);
    choose('b');
    await settle(user.reload());
    expect([values[0], values.at(-1), loads, timers()]).to.eql([['a1', false], [undefined, false], ['a@0'], 0]);
  });

  it('starts none for an observer while its owner is being disposed', async () => {
    const owner = {};
    const user = own(owner, make({ every: 5 }));
    own(owner, trackAsync(mustFinish(() => delay(50))))();
    const stop = observe(user);
    await tick(11);
    dispose(owner);
    await tick(10);
    stop();
    observe(user);
    await tick(100);
    expect(loads).to.eql(['a@0']);
  });

  it('starts none while it is idle', async () => {
    choose(undefined);
    const user = make({ every: 100 });
    observe(user);
    invalidate(user);
    await user.reload();
    await tick();
    expect([loads, user.isLoading, user.error, timers()]).to.eql([[], false, undefined, 0]);
  });

  it('starts none for the next observer of a value that has landed', async () => {
    const user = make();
    for (let count = 0; count < 2; count++) {
      const stop = observe(user);
      await tick(5000);
      stop();
      await tick();
    }
    expect(loads).to.eql(['a@0']);
  });

  it('does not say that a stale failure is loading unless an observer reads it', async () => {
    const user = make();
    failing = true;
    await settle(user.reload());
    await tick(2000);
    expect([user.error, user.isLoading]).to.eql([error, false]);
  });

  it('counts the time to the next poll from the last load, and from none during a reload', async () => {
    const user = make({ every: 100 });
    observe(user);
    await tick(105);
    user.reload();
    await tick(110);
    expect(loads).to.eql(['a@0', 'a@105', 'a@215']);
  });

  it('does not poll into a load that a new observer has joined', async () => {
    const user = make({ every: 5 });
    user.reload();
    observe(user);
    await tick(12);
    expect([loads, user.value]).to.eql([['a@0'], 'a1']);
  });

  it('replaces a load that nobody observes when it is invalidated', async () => {
    const user = make();
    user.reload();
    await tick(5);
    invalidate(user);
    await tick(10);
    expect([loads, user.value]).to.eql([['a@0', 'a@5'], 'a2']);
  });

  it("asks equals only about this input's results, and fails if it is async", async () => {
    const user = make({ equals: () => true });
    observe(user);
    await tick(10);
    choose('b');
    await tick(10);
    expect(user.value).to.equal('b2');
    const unsure = make({ equals: async () => true });
    for (let count = 0; count < 2; count++) await settle(unsure.reload());
    expect(unsure.error.message).to.match(/^resource: equals.*promise/);
  });

  it('keeps the previous value in sight when a set comes too late for its input', async () => {
    const user = make({ keepPrevious: true });
    observe(user);
    await tick(10);
    choose('b');
    user.set('late', 'a');
    expect(user.value).to.equal('a1');
  });
});
