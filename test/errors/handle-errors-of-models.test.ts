import { expect } from 'chai';
import { autorun } from 'mobx';
import { coalesce, handleErrors, invalidate, limit, mustFinish, own, PagedList, poll, resource } from 'underway';
import { delay, takeStrays, tick, useClock } from '../support/helpers';

describe('handleErrors, for the loads of a model', () => {
  useClock();
  let heard, root, isDown, request;
  beforeEach(() => {
    [heard, root, isDown] = [[], {}, true];
    handleErrors(root, (error) => heard.push(error.message));
    request = own(
      root,
      coalesce(() => delay(10).then(() => (isDown ? Promise.reject(new Error('down')) : { entities: [] }))),
    );
  });
  const bookOf = (load = () => request(), options = {}) =>
    own(
      root,
      resource(() => 1, load, options),
    );

  it('hears nothing of the other pages that a failed page of a refresh aborts', async () => {
    const get = own(
      root,
      limit(async (page, signal) => {
        await new Promise(
          (resolve, reject) => (setTimeout(resolve, 10 * page), signal.addEventListener('abort', () => reject(signal.reason))),
        );
        if (isDown) throw new Error('down');
        return { entities: [page], total: 3 };
      }, 5),
    );
    const list = own(root, new PagedList());
    isDown = false;
    await Promise.all([
      list.start(1, true, async (page, _size, signal) => await get(page, signal)).then(() => list.getNextPage()),
      tick(100),
    ]);
    isDown = true;
    list.refresh();
    await tick(100);
    expect(heard).to.eql(['down']);
  });

  /** Each starts a model that repeats every 100 ms, and returns how the app asks it to load. */
  const models = {
    resource() {
      const book = bookOf(undefined, { every: 100 });
      autorun(() => book.value);
      return book.reload;
    },
    list() {
      const list = own(root, new PagedList());
      void list.start(5, true, () => request());
      setInterval(() => invalidate(list), 100);
      return () => list.refresh();
    },
    poll: () =>
      own(
        root,
        poll(() => request(), { every: 100 }),
      ).start,
  };

  it('hears a failure once that several resources pass up from another', async () => {
    const shelf = bookOf(() => Promise.reject(new Error('down')));
    const books = [1, 2, 3].map(() => bookOf(() => shelf.ensure()));
    const stop = autorun(() => books.map(({ value }) => value));
    await tick(20);
    stop();
    expect(heard).to.eql(['down']);
  });

  for (const [name, start] of Object.entries(models)) {
    it(`hears a ${name} fail once, and again only when the app asks, or after a success`, async () => {
      const ask = start();
      await tick(1050);
      invalidate(root);
      await tick(1);
      invalidate(root);
      await tick(1000);
      expect(heard).to.have.length(1);
      ask();
      await tick(1000);
      expect(heard).to.have.length(2);
      for (isDown of [false, true]) await tick(1000);
      expect(heard).to.have.length(3);
    });
  }

  it("hears once of a poll whose loader calls after a plain await, and still hears that member's other callers", async () => {
    const get = own(
      root,
      limit((id) => delay(10).then(() => Promise.reject(new Error(id))), 9),
    );
    const book = bookOf(async () => (await null, await get('poll')), { every: 100 });
    autorun(() => book.value);
    await tick(109);
    void get('before');
    await tick(2);
    void get('during');
    await tick(500);
    expect(heard).to.eql(['poll', 'before', 'during']);
  });

  it('hears a failed ensure, which is then no unhandled rejection', async () => {
    void bookOf().ensure();
    await tick(10);
    expect(heard).to.eql(['down']);
  });

  it('leaves a failed ensure to the body that waits for it, but hears a failed reload, which never rejects', async () => {
    const run = own(
      root,
      limit((body) => body(), 9),
    );
    void run(
      async () =>
        await bookOf()
          .ensure()
          .catch(() => {}),
    );
    await tick(10);
    expect(heard).to.eql([]);
    void run(async () => void (await bookOf().reload(), await delay(100)));
    await tick(10);
    expect(heard).to.eql(['down']);
  });

  it('hears once of a resource that another depends on', async () => {
    const shelf = bookOf();
    const book = bookOf(async () => await shelf.ensure());
    autorun(() => [book.value, shelf.value]);
    await tick(100);
    expect(heard).to.eql(['down']);
  });
});

describe('a failed token refresh that a replaced load was still awaiting', () => {
  useClock();

  it('is heard once, and is no unhandled rejection, while a body waits for the next load', async () => {
    const [root, heard] = [{}, []];
    handleErrors(root, (error) => heard.push(error.message));
    const refresh = own(
      root,
      mustFinish(() => delay(10).then(() => Promise.reject(new Error('401')))),
    );
    const folder = own(
      root,
      resource(
        () => 1,
        () => refresh(),
      ),
    );
    const book = own(
      root,
      resource(
        () => 1,
        async () => {
          await folder.ensure();
        },
      ),
    );
    own(
      root,
      mustFinish(() => book.ensure()),
    )();
    book.reload();
    await tick(50);
    expect([heard, await takeStrays()]).to.eql([['401'], []]);
  });
});
