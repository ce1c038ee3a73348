import { expect } from 'chai';
import { autorun, getObserverTree, observable, runInAction } from 'mobx';
import { cancel, dispose, invalidate, isCancelled, mustFinish, optimistic, own, reset, resource, trackAsync } from 'underway';
import { delay, follow, now, rejectionOf, tick, timers, useClock } from '../support/helpers';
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
  const write = (user, ms = 50) => optimistic(() => delay(ms), { apply: (change) => change(user, (text) => `${text}!`) })();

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

  it('is a write during the reload of an invalidation, unless the app has asked for that load', async () => {
    for (const isAsked of [false, true]) {
      const user = make();
      observe(user);
      await tick(10);
      if (isAsked) user.reload();
      invalidate(user);
      await tick(1);
      write(user);
      expect(signals.at(-1).aborted).to.equal(!isAsked);
      await tick(100);
    }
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

  describe('during a write', () => {
    it('lets a reload go on, also one that an invalidation has restarted', async () => {
      const user = make();
      observe(user);
      await tick(10);
      user.reload();
      invalidate(user);
      await tick(1);
      write(user);
      await tick(10);
      expect(user.value).to.equal('a3!');
    });

    it('loads a new input at once', async () => {
      const user = make();
      observe(user);
      await tick(10);
      write(user);
      choose('b');
      await tick(10);
      expect(user.value).to.equal('b2');
    });
  });

  describe('for ensure', () => {
    it('gives the value that it has during a poll, and waits for a reload', async () => {
      const user = make({ every: 100 });
      observe(user);
      await tick(115);
      const during = follow(user.ensure());
      await tick();
      expect(during.value).to.equal('a1');
      user.reload();
      expect(await settle(user.ensure())).to.equal('a3');
    });

    it('waits for a poll that follows a failure', async () => {
      const user = make({ every: 100 });
      failing = true;
      observe(user);
      await tick(115);
      failing = false;
      expect(await settle(user.ensure())).to.equal('a2');
    });

    it('gives what set has stored meanwhile, with the guess of a write on top', async () => {
      const user = make();
      const value = user.ensure();
      user.set('mine');
      write(user);
      expect(await value).to.equal('mine!');
    });

    it('starts no load for another input than its own', async () => {
      const user = make();
      const outcome = follow(user.ensure());
      choose('b');
      user.set('late', 'a');
      await tick(50);
      expect(loads).to.eql(['a@0']);
      expect(outcome.error.message).to.match(/Resource\.ensure.*input changed/);
    });

    it('rejects when its reload is cancelled, and does not give the old value', async () => {
      const user = make();
      await settle(user.ensure());
      invalidate(user);
      const outcome = rejectionOf(user.ensure());
      cancel(user);
      expect(isCancelled(await outcome)).to.equal(true);
    });

    it('rejects after a disposal, and says so', async () => {
      const user = make();
      await dispose(user);
      expect((await rejectionOf(user.ensure())).message).to.match(/Resource\.ensure.*disposed/);
      const saved = follow(mustFinish(() => user.ensure())());
      await tick();
      expect(saved.status).to.equal('rejected');
    });

    it('rejects with what the source throws', async () => {
      const user = resource(() => JSON.parse(''), load);
      expect(await rejectionOf(user.ensure())).to.be.instanceOf(SyntaxError);
      expect([user.value, user.isLoading]).to.eql([undefined, false]);
    });

    it('rejects when a new load fails, although the old value still shows', async () => {
      const user = make();
      await settle(user.ensure());
      failing = true;
      invalidate(user);
      expect([await settle(rejectionOf(user.ensure())), user.value]).to.eql([error, 'a1']);
    });

    it('does not take the old value while a load that was invalidated is in flight', async () => {
      const user = make();
      await settle(user.ensure());
      user.reload();
      invalidate(user);
      expect(await settle(user.ensure())).to.equal('a3');
    });

    it('loads during a write, which postpones only what nobody has asked for', async () => {
      const user = make();
      await settle(user.ensure());
      write(user, 500);
      invalidate(user);
      expect(await settle(user.ensure())).to.equal('a2!');
      await settle(user.reload());
      expect(user.value).to.equal('a3!');
    });

    it('names a reset as what has cancelled it, when the load goes on for a write', async () => {
      const user = make();
      mustFinish(() => user.ensure())();
      const other = rejectionOf(user.ensure());
      reset(user);
      expect((await settle(other)).message).to.match(/Resource\.ensure.*reset/);
    });

    it('holds no later load once it has its answer', async () => {
      const user = make();
      await settle(user.ensure());
      const stop = observe(user);
      choose('b');
      await tick(5);
      stop();
      await tick();
      expect([signals[1].aborted, getObserverTree(id).observers]).to.eql([true, undefined]);
    });
  });
});
