import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { cache, coalesce, definePolicy, invalidate, optimistic, own, PagedList, resource, stateOf, trackAsync } from 'underway';
import { delay, now, tick, useClock } from '../support/helpers';

describe('caches beneath a loader', () => {
  useClock();
  let fetches;
  beforeEach(() => (fetches = []));

  for (const [cause, disturb] of Object.entries({
    'a write': (list) => optimistic(async () => {}, { apply: (change) => change.affects(list) })(),
    'an invalidation': invalidate,
  })) {
    it(`${cause} costs a list's cached token one more fetch in all`, async () => {
      const token = cache(() => delay(1, fetches.push(now())));
      const getPage = trackAsync(async (page) => (await token(), { entities: [page], hasMore: true }));
      const list = new PagedList();
      await Promise.all([list.start(1, true, (page) => getPage(page)), tick(5)]);
      await Promise.all([disturb(list), tick(5)]);
      for (let count = 0; count < 10; count++) await Promise.all([list.getNextPage(), tick(5)]);
      await Promise.all([list.refresh(), tick(5)]);
      expect([fetches.length, list.results.page]).to.eql([2, 11]);
    });
  }

  it('the pages of a refresh share one refresh of a token', async () => {
    const token = coalesce(() => delay(1, fetches.push(now())));
    const list = new PagedList();
    await Promise.all([list.start(1, true, async (page) => (await token(), { entities: [page], hasMore: true })), tick(5)]);
    for (let count = 0; count < 5; count++) await Promise.all([list.getNextPage(), tick(5)]);
    fetches = [];
    await Promise.all([list.refresh(), tick(5)]);
    expect(fetches).to.have.length(1);
  });

  it('two resources that share a cache make one request for an invalidation, and one for each input', async () => {
    const id = observable.box(0);
    const get = cache(async (input) => ({ input, count: fetches.push(input) }));
    const app = {};
    const reads = [0, 1].map(() =>
      own(
        app,
        resource(
          () => id.get(),
          (input) => get(input),
        ),
      ),
    );
    autorun(() => reads.map(({ value }) => value));
    await tick();
    invalidate(app);
    for (let input = 1; input <= 1002; input++) {
      await tick();
      runInAction(() => id.set(input));
    }
    await tick(100);
    expect([fetches.length, reads[0].value === reads[1].value]).to.eql([1004, true]);
  });

  it('a result that was made of an older cached one is no newer than that', async () => {
    let server = 'old';
    const inner = cache(async () => server);
    const outer = cache(async (_id) => `${await inner()}!`);
    const id = observable.box(1);
    const book = resource(
      () => id.get(),
      (input) => outer(input),
    );
    await book.ensure();
    server = 'new';
    invalidate(book);
    expect(await outer(2)).to.equal('old!');
    runInAction(() => id.set(2));
    expect(await book.ensure()).to.equal('new!');
  });

  it("a refresh does not put into a member's value what a policy above would have mapped", async () => {
    const doubled = definePolicy({ name: 'doubled', create: () => async (_call, next) => 2 * (await next()) });
    let count = 0;
    const get = doubled(cache(() => delay(10, ++count + 10), { staleAfter: 0 }));
    await Promise.all([get(), tick(10)]);
    await Promise.all([get(), tick(10)]);
    expect([count, stateOf(get).value]).to.eql([2, 22]);
  });
});
