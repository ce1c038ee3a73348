import { expect } from 'chai';
import { cache, dispose, invalidate, own, PagedList, poll, reset } from 'underway';
import { follow, tick, useClock } from '../support/helpers';
import { load, loads, make, useLoader } from '../support/loader';
import { seen } from '../support/observe';

describe('a resource, a list or a poll', () => {
  useClock();
  useLoader();

  for (const [name, open] of Object.entries({
    resource: (get) => {
      const book = make((input) => get(input));
      return [book, () => book.value];
    },
    list: (get) => {
      const list = new PagedList();
      list.start(5, true, async () => ({ entities: [await get('a')] }));
      return [list, () => list.results.entities[0]];
    },
    poll: (get) => {
      const status = poll(() => get('a'), { every: 10_000 });
      return [status, () => status.value];
    },
  })) {
    describe(`invalidate of a ${name}`, () => {
      let app, read, values;
      beforeEach(async () => {
        const [model, valueOf] = open(cache(load));
        [app, values] = [{}, seen(valueOf)];
        read = own(app, model);
        await tick(10);
      });

      it('loads once for several, past the cache, and keeps the value meanwhile', async () => {
        [read, app, read].forEach((target) => invalidate(target));
        await tick(10);
        expect([loads, values]).to.eql([
          ['a@0', 'a@10'],
          [undefined, 'a1', 'a2'],
        ]);
      });

      it('replaces a load in flight', async () => {
        for (const ms of [5, 10]) await Promise.all([invalidate(read), tick(ms)]);
        expect(values).to.eql([undefined, 'a1', 'a3']);
      });

      for (const end of [reset, dispose]) {
        it(`owes nothing after ${end.name}`, async () => {
          invalidate(read);
          end(app);
          await tick(100);
          expect(loads).to.have.length(1);
        });
      }
    });
  }

  it('invalidations that come faster than loads keep neither reload() nor getNextPage() waiting', async () => {
    const [book, list] = [make(load), new PagedList()];
    seen(() => book.value);
    list.start(1, true, async () => ({ entities: [await load('a')], total: 5 }));
    const waits = [book.reload(), list.getNextPage()].map(follow);
    const timer = setInterval(() => [book, list].forEach((model) => invalidate(model)), 3);
    await tick(100);
    clearInterval(timer);
    const statuses = waits.map(({ status }) => status);
    await tick(100);
    expect(statuses).to.eql(['fulfilled', 'fulfilled']);
  });

  it('invalidate leaves a resource that nobody observes to its next observer, and a list or poll that has ended alone', async () => {
    const app = {};
    const [book, status] = [
      own(app, make()),
      own(
        app,
        poll(() => load('poll'), { every: 100, until: () => true }),
      ),
    ];
    own(app, new PagedList());
    await Promise.all([book.reload(), status.done, tick(10)]);
    invalidate(app);
    await tick(100);
    const values = seen(() => book.value);
    await tick(10);
    expect([loads.slice(2), values]).to.eql([['a@110'], ['a2', 'a3']]);
  });

  it('invalidate does not set off the poll or the loader that calls it', async () => {
    const app = {};
    const book = own(
      app,
      make((input) => (invalidate(app), load(input))),
    );
    seen(() => book.value);
    await tick(50);
    expect(loads).to.have.length(1);
    await dispose(book);
    own(
      app,
      poll(() => (loads.push('poll'), invalidate(app)), { every: 100 }),
    );
    await tick(250);
    expect(loads).to.have.length(4);
  });

  it("invalidate keeps a list's load-more, whose promise waits for the load that takes its place", async () => {
    const list = new PagedList();
    await Promise.all([list.start(1, true, async (page) => ({ entities: [await load(`p${page}:`)], hasMore: true })), tick(10)]);
    const more = follow(list.getNextPage().then(() => list.results.entities));
    invalidate(list);
    await tick(20);
    expect(more.value).to.eql(['p1:3', 'p2:4']);
  });
});
