import { expect } from 'chai';
import { batch, cache, coalesce, currentRun, dispose, mustFinish, own, peek, prime, reset } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

const scope = 'class';
const policies = {
  '@cache': () => cache({ scope }),
  '@coalesce': () => coalesce({ scope }),
  '@batch': () => batch({ scope, wait: 8, always: true, many: 'getMany' }),
};
const logOut = (session) => (reset(session), void dispose(session));

describe('a class-wide policy, while the saves of the last session are still going out', () => {
  useClock();

  function appWith(policy, top = (..._args) => {}) {
    const [app, sent] = [{}, []];
    class Page {
      constructor(readonly user) {}
      @top @policy get(_id) {
        sent.push(this.user);
        return delay(20, this.user);
      }
      getMany(ids) {
        sent.push(this.user);
        return delay(
          20,
          ids.map(() => this.user),
        );
      }
      @mustFinish() async save(pause, isGuarded = true) {
        const run = currentRun();
        if (pause) await (typeof pause === 'number' ? delay(pause) : pause);
        return isGuarded ? run.guard(this.get(1)) : this.get(1);
      }
      @mustFinish() *saveInSteps(pause) {
        yield delay(pause);
        return yield this.get(1);
      }
    }
    function logIn(user) {
      const session = own(app, {});
      return { session, page: own(session, new Page(user)) };
    }
    return { logIn, sent };
  }

  for (const [name, policy] of Object.entries(policies)) {
    for (const [what, leave, save, top] of [
      ['a guarded read after a logout', logOut, (page) => page.save(30)],
      ['an unguarded read after a logout', logOut, (page) => page.save(30, false)],
      ['a read after dispose', dispose, (page) => page.save(30)],
      ['a read after reset', reset, (page) => page.saveInSteps(30)],
      ['a write after a logout', logOut, (page) => page.save(30, false), mustFinish()],
    ]) {
      for (const at of [0, 25, 35, 100]) {
        it(`${name} keeps ${what} apart from the next user's call at ${at} ms`, async () => {
          const { logIn } = appWith(policy(), top);
          const ann = logIn('ann');
          const saved = follow(save(ann.page));
          leave(ann.session);
          await tick(at);
          const got = follow(logIn('bob').page.get(1));
          await tick(100);
          expect([saved.value, got.value]).to.eql(['ann', 'bob']);
        });
      }
    }

    for (const [what, top] of [['read'], ['write', mustFinish()]]) {
      it(`${name} keeps a ${what} from before the logout apart from a call in the same turn`, async () => {
        const { logIn } = appWith(policy(), top);
        const ann = logIn('ann');
        const saved = follow(ann.page.save(0));
        logOut(ann.session);
        const got = follow(logIn('bob').page.get(1));
        await tick(100);
        expect([saved.value, got.value]).to.eql(['ann', 'bob']);
      });
    }

    for (const at of [0, 100]) {
      it(`${name} keeps a read from between the reset and the disposal apart from the next user's at ${at} ms`, async () => {
        const { logIn } = appWith(policy());
        const ann = logIn('ann');
        reset(ann.session);
        const saved = follow(ann.page.save(0));
        dispose(ann.session);
        if (at) await tick(at);
        const got = follow(logIn('bob').page.get(1));
        await tick(100);
        expect([saved.value, got.value]).to.eql(['ann', 'bob']);
      });
    }

    it(`${name} still shares one request between the pages of each session`, async () => {
      const { logIn, sent } = appWith(policy());
      const [ann, bob] = [logIn('ann'), logIn('bob')];
      const pages = [ann.page, own(ann.session, new ann.page.constructor('ann'))];
      const pause = delay(30);
      for (const page of pages) page.save(pause);
      logOut(ann.session);
      await tick(35);
      [bob.page.get(1), logIn('bob').page.get(1)].forEach(follow);
      await tick(100);
      expect(sent).to.eql(['ann', 'bob']);
    });
  }

  it("stores the next user's result, although a save of the last has read meanwhile", async () => {
    const { logIn } = appWith(cache({ scope }));
    const [ann, bob] = [logIn('ann'), logIn('bob')];
    ann.page.save(5);
    logOut(ann.session);
    bob.page.get(1);
    await tick(100);
    expect(peek(bob.page, 'get', 1)).to.equal('bob');
  });

  for (const [when, ms] of [
    ['while the logout waits', 5],
    ['after the logout has ended', 50],
  ]) {
    it(`does not give the next user what the last user's page primes ${when}`, async () => {
      const { logIn } = appWith(cache({ scope }));
      const ann = logIn('ann');
      ann.page.save(10);
      logOut(ann.session);
      await tick(ms);
      prime(ann.page, 'get', [2], 'ann');
      const got = follow(logIn('bob').page.get(2));
      await tick(100);
      expect(got.value).to.equal('bob');
    });
  }

  it('lets a page that has merely closed prime the cache', () => {
    const { logIn } = appWith(cache({ scope }));
    const [closed, open] = [logIn('ann').page, logIn('ann').page];
    dispose(closed);
    prime(closed, 'get', [1], 'saved');
    expect(peek(open, 'get', 1)).to.equal('saved');
  });

  it('lets the save of a page that has merely closed join a write of another page', async () => {
    const { logIn, sent } = appWith(coalesce({ scope }), mustFinish());
    const [closed, open] = [logIn('ann').page, logIn('ann').page];
    closed.save(5);
    dispose(closed);
    open.get(1);
    await tick(100);
    expect(sent).to.eql(['ann']);
  });
});
