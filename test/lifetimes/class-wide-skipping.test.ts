import { expect } from 'chai';
import {
  cancel,
  coalesce,
  currentRun,
  debounce,
  dispose,
  dropWhileBusy,
  isBusy,
  latestOnly,
  mustFinish,
  own,
  queueLatest,
  reset,
  throttle,
  TimeoutError,
} from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

const policies = {
  '@queueLatest': (options) => queueLatest(options),
  '@debounce': (options) => debounce({ wait: 15, ...options }),
  '@debounce with no trailing call': (options) => debounce({ wait: 50, leading: true, trailing: false, ...options }),
  '@throttle': (options) => throttle({ ms: 50, ...options }),
  '@latestOnly': (options) => latestOnly(options),
  '@latestOnly with follow': (options) => latestOnly({ follow: true, ...options }),
};
const logOut = (session, options = {}) => (reset(session), void dispose(session, options));

function appWith(policy, top = (..._args) => {}) {
  const [app, sent] = [{}, []];
  class Page {
    constructor(readonly user) {}
    @top @policy send(_id = 1, ms = 20) {
      sent.push(this.user);
      return delay(ms, this.user);
    }
    @mustFinish() async save(pause) {
      const run = currentRun();
      if (pause) await delay(pause);
      return run.guard(this.send());
    }
  }
  function logIn(user) {
    const session = own(app, {});
    return { session, page: own(session, new Page(user)) };
  }
  return { app, logIn, sent };
}

describe('a class-wide policy that skips calls, while the saves of the last session are still going out', () => {
  useClock();
  const scope = 'class';

  for (const [name, policy] of Object.entries(policies)) {
    for (const [what, top] of [['read'], ['write', mustFinish()]]) {
      it(`${name} gives each user the outcome of their own ${what}`, async () => {
        for (const key of [undefined, (id = 1) => id]) {
          for (const [annAt, bobAt] of [0, 30].flatMap((ann) => [0, 5, 25, 35, 55].map((bob) => [ann, bob]))) {
            const { logIn } = appWith(policy({ scope, key }), top);
            const ann = logIn('ann');
            const saved = follow(ann.page.save(annAt));
            logOut(ann.session);
            await tick(bobAt);
            const got = follow(logIn('bob').page.send());
            await tick(200);
            expect([saved.value, got.value], `Ann at ${annAt} ms, Bob at ${bobAt}`).to.eql(['ann', 'bob']);
          }
        }
      });
    }
  }

  it("sends each user's newest waiting save, in order", async () => {
    const { logIn, sent } = appWith(queueLatest({ scope }), mustFinish());
    const [ann, bob] = [logIn('ann'), logIn('bob')];
    for (let count = 0; count < 3; count++) ann.page.send();
    logOut(ann.session);
    for (let count = 0; count < 3; count++) bob.page.send();
    await tick(39);
    expect(sent).to.eql(['ann', 'ann']);
    await tick(100);
    expect(sent).to.eql(['ann', 'ann', 'bob', 'bob']);
  });

  it("does not hold up the next user's call for another key", async () => {
    const { logIn, sent } = appWith(queueLatest({ scope, key: (id) => id }), mustFinish());
    const ann = logIn('ann');
    ann.page.send(1);
    logOut(ann.session);
    logIn('bob').page.send(2);
    expect(sent).to.eql(['ann', 'bob']);
    await tick(20);
  });

  it("lets the next user's call go when the last user's save times out, and drops one that was cancelled meanwhile", async () => {
    const { app, logIn, sent } = appWith(latestOnly({ scope }), mustFinish());
    const [ann, bob, cat] = ['ann', 'bob', 'cat'].map(logIn);
    const saved = follow(ann.page.send(1, 500));
    logOut(ann.session, { timeout: 100 });
    const got = follow(bob.page.send());
    cancel(cat.page.send());
    await tick(120);
    expect(saved.error).to.be.instanceOf(TimeoutError);
    expect([got.value, sent, isBusy(app)]).to.eql(['bob', ['ann', 'bob'], false]);
  });

  it('waits until the last call that shares the work of the last user has ended', async () => {
    const { logIn, sent } = appWith(latestOnly({ scope }), (...args) => mustFinish()(args[0], args[1], coalesce()(...args)));
    const [ann, bob] = [logIn('ann'), logIn('bob')];
    const first = ann.page.send();
    logOut(ann.session);
    const got = follow(bob.page.send());
    const second = follow(ann.page.send());
    cancel(first);
    await tick(40);
    expect([second.value, got.value, sent]).to.eql(['ann', 'bob', ['ann', 'bob']]);
  });

  it("does not hold up a call that the last user's save waits for", async () => {
    class Folder {
      constructor(private parent?) {}
      @mustFinish() @debounce({ wait: 5, scope }) async save() {
        return this.parent ? this.parent.save() : 'saved';
      }
    }
    const child = new Folder(new Folder());
    const saved = follow(child.save());
    logOut(child);
    await tick(20);
    expect(saved.value).to.equal('saved');
  });

  it('still lets a reopened page replace the waiting save of a page that has merely closed', async () => {
    const { logIn, sent } = appWith(queueLatest({ scope }), mustFinish());
    const [closed, open] = [logIn('closed').page, logIn('open').page];
    closed.send();
    closed.send();
    dispose(closed);
    open.send();
    await tick(100);
    expect(sent).to.eql(['closed', 'open']);
  });

  it("@dropWhileBusy with follow drops a call rather than give it the other user's outcome", async () => {
    const { logIn } = appWith(dropWhileBusy({ scope, follow: true }), mustFinish());
    const ann = logIn('ann');
    const saved = follow(ann.page.save(10));
    logOut(ann.session);
    const got = follow(logIn('bob').page.send());
    await tick(100);
    expect(got.value).to.equal('bob');
    expect(saved.error.message).to.match(/must finish/);
  });
});
