import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import {
  cache,
  cancel,
  coalesce,
  currentRun,
  definePolicy,
  invalidate,
  latestOnly,
  mustFinish,
  optimistic,
  own,
  PagedList,
  poll,
  resource,
  stateOf,
  stoppable,
  trackAsync,
} from 'underway';
import { delay, follow, now, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

/** A resource, a list and a poll that each show what `load` gives. */
const models = {
  resource(load) {
    const read = resource(() => 1, load);
    return { read, value: () => read.value, error: () => read.error };
  },
  list(load) {
    const read = new PagedList();
    read.start(5, true, async () => ({ entities: [await load()] }));
    return { read, value: () => read.results.entities[0], error: () => read.state.error };
  },
  poll(load) {
    const read = poll(load, { every: 1e6 });
    return { read, value: () => read.value, error: () => read.error };
  },
};

describe('every kind of read', () => {
  useClock();

  for (const [name, open] of Object.entries(models)) {
    it(`a ${name} loads again when a resource that it waits for gets a new input`, async () => {
      const id = observable.box(1);
      const folder = resource(
        () => id.get(),
        (input) => delay(10, `folder ${input}`),
      );
      autorun(() => folder.value);
      const values = seen(open(async () => `in ${await folder.ensure()}`).value);
      await tick(5);
      runInAction(() => id.set(2));
      await tick(10);
      expect(values.at(-1)).to.equal('in folder 2');
    });

    it(`a ${name} fails, and says why, when another caller replaces a call that it waits for`, async () => {
      const find = latestOnly(function search() {
        return delay(10);
      });
      const errors = seen(open(() => find()).error);
      await tick(5);
      find();
      await tick(100);
      expect(errors.at(-1).message).to.match(/ has failed, since search was cancelled: a newer call replaced it$/);
    });

    it(`a ${name} gets values although it is invalidated more often than a load takes, and ends with the newest`, async () => {
      const { read, value } = open(() => delay(10, now()));
      const values = seen(value);
      for (let count = 0; count < 20; count++) await Promise.all([invalidate(read), tick(3)]);
      expect(new Set(values).size).to.be.above(3);
      await tick(100);
      expect(values.at(-1)).to.be.within(57, 67);
    });

    for (const [what, mark, expected] of [
      ['lets shared work end before it asks for a newer result', (fn) => fn, [[0, 10], 2]],
      ["joins shared work that must finish, such as a token's refresh, also after an invalidation", mustFinish, [[0], 1]],
    ]) {
      it(`a ${name} ${what}`, async () => {
        const spans = [];
        const token = mark(coalesce(() => delay(10, spans.push(now()))));
        const app = {};
        const { read, value } = open(async () => await token());
        own(app, read);
        own(app, token);
        const values = seen(value);
        const first = token().then(() => {});
        await tick(5);
        invalidate(app);
        token();
        await Promise.all([first, tick(100)]);
        expect([spans, values.at(-1)]).to.eql(expected);
      });
    }
  }

  it('ensure resolves although its resource is invalidated all the time', async () => {
    const book = resource(
      () => 1,
      () => delay(10, 'book'),
    );
    const ensured = follow(book.ensure());
    for (let count = 0; count < 10; count++) await Promise.all([invalidate(book), tick(3)]);
    expect(ensured.value).to.equal('book');
  });

  it('a load gives up on a resource whose input changes each time', async () => {
    const id = observable.box(1);
    const restless = resource(
      () => id.get(),
      () => delay(10),
    );
    const book = resource(
      () => 1,
      () => {
        const ensured = restless.ensure();
        runInAction(() => id.set(id.get() + 1));
        restless.reload();
        return ensured;
      },
    );
    await book.reload();
    expect(book.error.message).to.include('its input changed');
  });
});

describe('caches beneath a read', () => {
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

describe("a list's local edits during writes", () => {
  useClock();
  let list, server, loads;
  const shown = () => list.results.entities.map(({ id, text }) => id + text).join(' ');
  const guess = (id) => (change) =>
    change(list, (rows) => rows.map((row) => (row.id === id ? { ...row, text: '?', isLiked: true } : row)));
  const addDraft = (change) => change(list, (rows) => [{ id: -1, text: '?' }, ...rows]);
  const write = (apply, body, ms = 10) =>
    optimistic(
      stoppable(async () => (await delay(ms), body?.())),
      { apply },
    )();
  beforeEach(async () => {
    [list, server, loads] = [new PagedList({ id: 'id' }), [1, 2].map((id) => ({ id, text: 'a' })), 0];
    await list.start(5, true, async () => (loads++, { entities: [...server] }));
    autorun(() => list.results);
  });

  for (const [what, [apply, body, expected]] of Object.entries({
    'a row': [guess(1), () => list.update(1, { text: '!' }), '1! 2a'],
    'a row, through insert': [guess(2), () => list.insert({ id: 2, text: '!' }), '1a 2!'],
    'a draft': [addDraft, () => list.insert({ id: 3, text: '!' }), '3! 1a 2a'],
    'a draft, through update': [addDraft, () => list.update(-1, { id: 3, text: '!' }), '3! 1a 2a'],
    'a draft that came to nothing': [addDraft, () => list.remove(-1), '1a 2a'],
  })) {
    it(`the body's answer takes the place of the guess: ${what}`, async () => {
      write(apply, body);
      await tick(10);
      expect([shown(), list.results.total, loads]).to.eql([expected, expected.split(' ').length, 1]);
    });
  }

  it('the rest of the guess stays, and a newer guess stays on top', async () => {
    write(guess(1), () => list.update(1, { text: '!' }));
    write((change) => change(list, (rows) => rows.map((row) => ({ ...row, text: `${row.text}+` }))), undefined, 20);
    await tick(10);
    expect([shown(), list.results.entities[0].isLiked]).to.eql(['1!+ 2a+', true]);
  });

  it('the list reloads if a plain body may have stored the answer', async () => {
    const body = async () => {
      await delay(10);
      server.unshift({ id: 3, text: '!' });
      list.insert(server[0]);
    };
    optimistic(body, { apply: addDraft })();
    await tick(10);
    expect(shown()).to.equal('3! 1a 2a');
  });

  it('a pushed value shows over a write that has succeeded, while an older one is still out', async () => {
    write(guess(1), undefined, 50);
    write(guess(2));
    await tick(10);
    list.update(2, { text: 'pushed' });
    expect(shown()).to.equal('1? 2pushed');
    await tick(40);
    expect([shown(), loads]).to.eql(['1? 2pushed', 1]);
  });

  it('a removed row that a write has restored stays after a refresh', async () => {
    list.remove(1);
    write((change) => change(list, (rows) => [server[0], ...rows.filter(({ id }) => id !== 1)]));
    await tick(10);
    await list.refresh();
    expect(shown()).to.equal('1a 2a');
  });

  it('refusals among very many writes are taken back in groups, soon, and new guesses show at once', async () => {
    const mark = optimistic((_id, ms) => delay(ms).then(() => Promise.reject(new Error('offline'))), {
      apply: (change, id) => change(list, (rows) => [...rows, { id, text: '' }]),
    });
    for (let id = 100; id < 300; id++) follow(mark(id, id < 102 ? 10 : 1000));
    await tick(10);
    follow(mark(300, 1000));
    expect(list.results.entities.at(-1).id).to.equal(300);
    await tick(200);
    expect(list.results.entities.slice(1, 3).map(({ id }) => id)).to.eql([2, 102]);
    await tick(800);
    expect(shown()).to.equal('1a 2a');
  });
});

describe('what a write cannot know', () => {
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

  describe("a loader of the app's own", () => {
    class Shelf {
      rows;
      @latestOnly({ group: 'rows' }) *load() {
        this.rows = yield delay(10, 'all');
      }
      @latestOnly({ group: 'rows' }) *search() {
        this.rows = yield delay(10, 'found');
      }
      @coalesce() *open(name, times) {
        this.rows = yield currentRun()
          .sleep(times.shift())
          .then(() => name);
      }
      @optimistic({
        apply(change, member) {
          change.affects(this, member);
        },
      })
      save(_member) {
        return delay(50);
      }
    }
    const times = (...list) => new (class extends Array {})(...list);

    it('is not made again when a newer call of its group has followed', async () => {
      const shelf = new Shelf();
      shelf.save('load');
      shelf.load();
      await tick(20);
      shelf.search();
      await tick(100);
      expect(shelf.rows).to.equal('found');
    });

    it('with no key is made again in call order, and a call that comes meanwhile still lands last', async () => {
      for (const [interrupts, expected] of [
        [false, 'b'],
        [true, 'c'],
      ]) {
        const shelf = new Shelf();
        shelf.save('open');
        shelf.open('a', times(1, 30));
        shelf.open('b', times(2, 5));
        await tick(55);
        if (interrupts) shelf.open('c', times(1, 1));
        await tick(100);
        expect(shelf.rows).to.equal(expected);
      }
    });

    it('is not made again once its target has been cancelled', async () => {
      const shelf = new Shelf();
      shelf.save('open');
      shelf.open('a', times(1, 30));
      shelf.open('b', times(2, 5));
      await tick(55);
      shelf.rows = undefined;
      cancel(shelf);
      await tick(100);
      expect(shelf.rows).to.equal(undefined);
    });
  });
});
