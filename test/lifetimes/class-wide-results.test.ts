import { expect } from 'chai';
import { cache, coalesce, debounce, dispose, drain, invalidate, mustFinish, own, reset } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

const scope = 'class';

describe('what a closed page has left in a class-wide policy', () => {
  useClock();
  let user;
  beforeEach(() => (user = 'ann'));

  function pageWith(policy) {
    class Page {
      @policy async inbox() {
        return user;
      }
    }
    return Page;
  }

  const cached = () => cache({ scope });
  const debounced = () => debounce({ wait: 1000, leading: true, trailing: false, scope });
  for (const [name, policy, forget] of [
    ['@cache', cached, drain],
    ['@cache', cached, reset],
    ['@cache', cached, invalidate],
    ['@debounce', debounced, drain],
    ['@debounce', debounced, reset],
  ]) {
    it(`is dropped from ${name} by ${forget.name} of any former owner`, async () => {
      const [root, Page] = [{}, pageWith(policy())];
      const section = own(root, {});
      const page = own(section, new Page());
      await page.inbox();
      await dispose(page);
      await dispose(section);
      await forget(root);
      user = 'bob';
      expect(await new Page().inbox()).to.equal('bob');
    });
  }

  it('stays for the next page, and through the drain of a target that never owned one', async () => {
    const Page = pageWith(cached());
    const page = own({}, new Page());
    await page.inbox();
    await dispose(page);
    await drain({});
    user = 'bob';
    expect(await new Page().inbox()).to.equal('ann');
  });

  it('is not joined after a drain, if it is a run that another instance keeps going', async () => {
    class Page {
      @coalesce({ scope }) inbox() {
        return delay(10, user);
      }
    }
    const root = {};
    const page = own(root, new Page());
    [page.inbox(), new Page().inbox()].forEach(follow);
    await dispose(page);
    await drain(root);
    user = 'bob';
    const inbox = follow(new Page().inbox());
    await tick(10);
    expect(inbox.value).to.equal('bob');
  });
});

describe('a class-wide read, while a session that was reset and disposed is still saving', () => {
  useClock();

  for (const [name, policy] of Object.entries({ cache, coalesce })) {
    for (const [when, ms] of Object.entries({ 'long before': 1, 'just before': 15, 'just after': 25 })) {
      it(`is not shared by @${name} with the next user, who asks ${when} the save does`, async () => {
        class Session {
          constructor(private user) {}
          @policy({ scope }) profile() {
            return delay(10, this.user);
          }
          @mustFinish() *save() {
            yield delay(20);
            return yield this.profile();
          }
        }
        const ann = new Session('ann');
        const saved = follow(ann.save());
        reset(ann);
        dispose(ann);
        await tick(ms);
        const profile = follow(new Session('bob').profile());
        await tick(50);
        expect([saved.value, profile.value]).to.eql(['ann', 'bob']);
      });
    }
  }
});
