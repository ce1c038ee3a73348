import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { invalidate, mustFinish, optimistic, PagedList, resource, trackAsync } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

describe('a write that overlaps other writes or loads', () => {
  useClock();

  for (const [how, options] of Object.entries({ rejects: {}, 'swallows its failure': { swallowErrors: true } })) {
    it(`a bulk edit ends as the server has it, when one of its parts ${how}`, async () => {
      const ids = new Set([1, 2, 3]);
      const rows = resource(
        () => 1,
        () => [...ids],
      );
      const remove = (id) =>
        delay(id === 2 ? 5 : 40).then(() => (id === 2 ? Promise.reject(new Error('locked')) : ids.delete(id)));
      const removeOne = trackAsync(mustFinish(remove), options);
      const values = seen(() => rows.value);
      await tick();
      follow(optimistic(() => Promise.all([removeOne(1), removeOne(2)]), { apply: (change) => change(rows, () => [3]) })());
      await tick(100);
      expect(values.at(-1)).to.eql([2, 3]);
    });
  }

  for (const [how, [ms, stores]] of Object.entries({
    'stores its answer in the same tick': [10, true],
    'stores its answer later': [20, true],
    'only guesses': [20, false],
  })) {
    it(`a newer write's stored answer stands, when an older write ${how}`, async () => {
      let server = 'old';
      const book = resource(
        () => 1,
        () => delay(1, server),
      );
      function* send(text, answered, isStored) {
        server = text;
        yield answered;
        if (isStored) book.set(text, 1);
        yield delay(1);
      }
      const save = optimistic(send, { apply: (change, text) => change(book, () => text) });
      const values = seen(() => book.value);
      await tick(1);
      const second = delay(10);
      save('first', delay(ms), stores);
      save('second', second, true);
      await tick(100);
      expect(values.at(-1)).to.equal('second');
    });
  }

  it('a confirm alone does not put its answer under another input', async () => {
    const id = observable.box(1);
    const book = resource(
      () => id.get(),
      (input) => delay(1, `book ${input}`),
    );
    const values = seen(() => book.value);
    await tick(1);
    optimistic(() => delay(10, 'book 1, saved'), { apply() {}, confirm: (change, saved) => change(book, () => saved) })();
    runInAction(() => id.set(2));
    await tick(20);
    expect([...new Set(values)]).to.eql([undefined, 'book 1', 'book 2']);
  });

  for (const [name, change] of Object.entries({
    'a set': (book) => book.set('saved', 1),
    'a write': (book) => optimistic(async () => {}, { apply: (change) => change.affects(book) })(),
  })) {
    it(`an input that comes back does not show its result from before ${name}`, async () => {
      const id = observable.box(1);
      const book = resource(
        () => id.get(),
        () => delay(10, 'old'),
      );
      autorun(() => book.value);
      await tick(10);
      runInAction(() => id.set(2));
      await change(book);
      runInAction(() => id.set(1));
      expect([book.value, book.isLoading]).to.eql([undefined, true]);
    });
  }

  it('a resource reloads if a plain body may have set the answer beneath the guess', async () => {
    let server = 'old';
    const book = resource(
      () => 1,
      async () => server,
    );
    const values = seen(() => book.value);
    await tick();
    optimistic(async () => book.set((server = await delay(10, 'SAVED'))), { apply: (change) => change(book, () => 'saved') })();
    await tick(10);
    expect(values.at(-1)).to.equal('SAVED');
  });

  it("an older write's answer goes beneath a newer write that has succeeded", async () => {
    const book = resource(
      () => 1,
      async () => 'old',
    );
    const values = seen(() => book.value);
    await tick();
    const save = optimistic(
      function* (text, ms) {
        yield delay(ms);
        if (ms > 10) book.set(text.toUpperCase());
      },
      { apply: (change, text) => change(book, () => text) },
    );
    await Promise.all([save('first', 20), save('second', 10), tick(20)]);
    expect(values.at(-1)).to.equal('second');
  });

  it('a list that was invalidated while nobody observed it loads again, although it was loading more', async function () {
    // Angular never says that a reader has gone.
    if (process.env.WITH_ANGULAR) this.skip();
    let version = 'old';
    const list = new PagedList();
    await Promise.all([list.start(1, true, (page) => delay(10, { entities: [`${version} ${page}`], hasMore: true })), tick(10)]);
    autorun(() => list.results)();
    version = 'new';
    invalidate(list);
    await tick();
    list.getNextPage();
    autorun(() => list.results);
    await tick(30);
    expect(list.results.entities).to.eql(['new 1', 'new 2']);
  });
});
