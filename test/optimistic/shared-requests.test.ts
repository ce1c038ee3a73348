import { expect } from 'chai';
import { observable } from 'mobx';
import { cancel, coalesce, dropWhileBusy, mustFinish, optimistic, own, PagedList, reset, timeout } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('an optimistic write whose request goes on for a newer call', () => {
  useClock();
  let post;
  const send = (isRefused) => delay(10).then(() => (isRefused ? Promise.reject(new Error('refused')) : 7));
  const apply = (change) => change(post, { likes: post.likes + 1 });
  beforeEach(() => (post = observable({ likes: 0 })));

  for (const [name, share] of Object.entries({ '@coalesce': coalesce, follow: (fn) => dropWhileBusy(fn, { follow: true }) })) {
    for (const isRefused of [false, true]) {
      it(`${name}: ends as that request does, ${isRefused ? 'refused' : 'accepted'}, after its own call was cancelled`, async () => {
        const like = optimistic(share(send), { apply });
        const calls = [like(isRefused), like(isRefused), like(isRefused), like(isRefused)];
        calls.map(follow);
        cancel(calls[0]);
        cancel(calls[1]);
        await tick(10);
        expect(post.likes).to.equal(isRefused ? 0 : 1);
      });
    }
  }

  it('is confirmed with its answer, after its own call has timed out', async () => {
    const like = optimistic(timeout(coalesce(send), 8), { apply, confirm: (change, likes) => change(post, { likes }) });
    const first = follow(like(false));
    await tick(5);
    like(false);
    await tick(5);
    expect([first.error.name, post.likes]).to.eql(['TimeoutError', 7]);
  });

  it('reloads nothing if that request is refused after a reset', async () => {
    let loads = 0;
    const app = {};
    const list = own(app, new PagedList());
    await list.start(5, true, async () => ({ entities: [++loads] }));
    const like = own(app, mustFinish(optimistic(coalesce(send), { apply: (change) => change.affects(list) })));
    const [first] = [like(true), like(true)].map((call) => (follow(call), call));
    cancel(first);
    reset(app);
    await tick(50);
    expect(loads).to.equal(1);
  });

  it('is taken back at once when all callers have left', () => {
    const like = optimistic(coalesce(send), { apply });
    like();
    like();
    cancel(like);
    expect(post.likes).to.equal(0);
  });
});
