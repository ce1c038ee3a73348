import { expect } from 'chai';
import { autorun, getObserverTree, observable, runInAction } from 'mobx';
import { cancel, dispose, drain, invalidate, isCancelled, mustFinish, optimistic, own, resource } from 'underway';
import { delay, follow, now, rejectionOf, tick, useClock } from '../support/helpers';

describe("a resource's loads", () => {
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

describe('a save that awaits ensure() during a reload that an invalidation has started', () => {
  useClock();

  it('gets the value, although another write and a drain come in one turn', async () => {
    const root = {};
    let loads = 0;
    const book = own(
      root,
      resource(
        () => 1,
        () => delay(10, ++loads),
      ),
    );
    const stop = autorun(() => book.value);
    await tick(10);
    invalidate(book);
    await tick(1);
    const saved = follow(
      own(
        root,
        mustFinish(() => book.ensure()),
      )(),
    );
    follow(
      own(
        root,
        optimistic(async () => {}, { apply: (change) => change.affects(book) }),
      )(),
    );
    stop();
    drain(root);
    await tick(50);
    expect([saved.value, saved.error]).to.eql([2, undefined]);
  });
});
