import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { invalidate, mustFinish, optimistic, reset, resource } from 'underway';
import { delay, now, rejectionOf, tick, useClock } from '../support/helpers';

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
  });
});
