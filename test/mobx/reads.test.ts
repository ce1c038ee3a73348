import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import {
  cache,
  cancel,
  currentRun,
  dispose,
  invalidate,
  latestOnly,
  own,
  PagedList,
  poll,
  prime,
  reset,
  resource,
  trackAsync,
} from 'underway';
import { delay, follow, now, takeStrays, tick, timers, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { usePage } from '../support/page';

describe('reads', () => {
  useClock();
  const setPage = usePage();
  const error = new Error('down');
  let id, loads, isDown;
  beforeEach(() => ([id, loads, isDown] = [observable.box('a'), [], false]));

  async function load(input) {
    const count = loads.push(`${input}@${now()}`);
    await delay(10);
    if (isDown) throw error;
    return `${input}${count}`;
  }
  const make = (loader = load, options?) => resource(() => id.get(), loader, options);
  const choose = (next) => runInAction(() => id.set(next));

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

  for (const [how, loaderOf] of Object.entries({
    returns: (get) => (input) => get(input),
    'returns from an async function': (get) => async (input) => get(input),
    'gets through another member': (get) => trackAsync(async (input) => await get(input)),
  })) {
    describe(`a resource whose loader ${how} a cached result`, () => {
      let get, book, values;
      beforeEach(() => {
        get = cache(async (input) => ({ title: await load(input) }), { staleAfter: 100 });
        const loader = loaderOf(get);
        book = make((input) => loader(input));
      });
      const observe = () => autorun(() => (values ??= []).push(book.value?.title));
      afterEach(() => (values = undefined));

      it('shows its refresh and what is primed, and loads when it is invalidated, but not for other entries', async () => {
        await Promise.all([get('a'), tick(200)]);
        observe();
        await tick(10);
        prime(get, ['a'], { title: 'primed' });
        prime(get, ['b'], { title: 'other' });
        invalidate(get, 'b');
        await tick(10);
        invalidate(get, 'a');
        await tick(10);
        expect(values).to.eql([undefined, 'a1', 'a2', 'primed', 'a3']);
      });

      it('catches up when it is observed again, or ensured', async () => {
        await Promise.all([book.ensure(), tick(10)]);
        prime(get, ['a'], { title: 'primed' });
        expect((await book.ensure()).title).to.equal('primed');
        invalidate(get);
        observe();
        await tick(10);
        expect(values).to.eql(['primed', 'a2']);
      });

      it('does not keep a load that was in flight when its entry was invalidated', async () => {
        observe();
        await tick(5);
        invalidate(get);
        await tick(20);
        expect(values.at(-1)).to.equal('a2');
      });

      it('really loads for a reload', async () => {
        for (let count = 0; count < 2; count++) await Promise.all([book.reload(), tick(10)]);
        expect(book.value.title).to.equal('a2');
      });
    });
  }

  it('a resource does not take a cached primitive for its own by chance', async () => {
    const count = cache(async () => 1);
    const book = make(async () => Math.sign(await count()));
    const values = seen(() => book.value);
    await tick();
    prime(count, [], -5);
    await tick();
    expect(values).to.eql([undefined, 1, -1]);
  });

  it('a reload during the first load does not join that request', async () => {
    const get = cache(load);
    const book = make((input) => get(input));
    Promise.all([get('a'), book.reload()]);
    await tick(5);
    await Promise.all([book.reload(), tick(10)]);
    expect(book.value).to.equal('a2');
  });

  it('see through what a member swallows, also from an async function', async () => {
    const get = trackAsync(load, { swallowErrors: true });
    const [book, list] = [make(async (input) => currentRun().guard(get(input))), new PagedList()];
    await Promise.all([book.reload(), tick(10)]);
    isDown = true;
    await Promise.all([book.reload(), list.start(1, true, () => get('a')), tick(10)]);
    expect([book.value, book.error, list.state.error]).to.eql(['a1', error, error]);
  });

  describe('ensure', () => {
    it('starts one load for all, with no observer, and then answers at once', async () => {
      const { ensure } = make();
      const calls = [ensure(), ensure()].map(follow);
      await tick(10);
      expect([calls.map(({ value }) => value), await ensure(), loads]).to.eql([['a1', 'a1'], 'a1', ['a@0']]);
    });

    it('joins a load in flight, and keeps it going when the last observer leaves', async () => {
      const book = make();
      const stop = autorun(() => book.value);
      await tick(5);
      const call = follow(book.ensure());
      stop();
      await tick(5);
      expect([call.value, loads.length]).to.eql(['a1', 1]);
    });

    it('loads if a load is owed or the value is stale, and waits for one that replaces its own', async () => {
      const book = make(load, { staleAfter: 100 });
      await Promise.all([book.ensure(), tick(10)]);
      invalidate(book);
      const call = follow(book.ensure());
      await tick(5);
      invalidate(book);
      await tick(200);
      const [stale] = await Promise.all([book.ensure(), tick(10)]);
      expect([call.value, stale]).to.eql(['a3', 'a4']);
    });

    it("rejects with the load's error, and tries again the next time", async () => {
      const book = make();
      isDown = true;
      const failed = follow(book.ensure());
      await tick(10);
      isDown = false;
      const [value] = await Promise.all([book.ensure(), tick(10)]);
      expect([failed.error, value]).to.eql([error, 'a2']);
    });

    it("is cancelled with its load, and never gives another input's value", async () => {
      const book = make();
      seen(() => book.value);
      await tick();
      const calls = [follow(book.ensure())];
      choose('b');
      await tick(5);
      calls.push(follow(book.ensure()));
      book.ensure();
      cancel(book);
      await tick(10);
      expect([calls.map(({ error }) => error.reason), await takeStrays()]).to.eql([['superseded', 'cancelled'], []]);
    });

    it('refuses an idle resource', async () => {
      choose(undefined);
      expect(await make().ensure().catch(String)).to.equal(
        'TypeError: resource: ensure needs an input, but the source gives none',
      );
    });
  });

  it('set does nothing for an input that is no longer the one', () => {
    const book = resource(() => id.get() && { id: id.get() }, latestOnly(load));
    book.set('mine', { id: 'a' });
    expect(book.value).to.equal('mine');
    for (const next of ['b', undefined]) {
      choose(next);
      book.set('late', { id: 'a' });
      expect(book.value).to.equal(undefined);
    }
  });

  it('equals keeps the old value, and reruns no reader', async () => {
    const book = make(async (input) => ({ input, isLate: (await load(input)) > 'a2' }), {
      every: 100,
      equals: (a, b) => a.isLate === b.isLate,
    });
    const values = seen(() => book.value);
    await tick(250);
    choose('b');
    await tick(10);
    expect(values.map((value) => value && `${value.input} ${value.isLate}`)).to.eql([
      undefined,
      'a false',
      'a true',
      undefined,
      'b true',
    ]);
  });

  it('whileHidden keeps a poll and a resource going in a hidden page', async () => {
    setPage('hidden');
    const options = { every: 100, whileHidden: true };
    const book = make(load, options);
    seen(() => book.value);
    const payment = poll(() => load('p'), { ...options, until: () => now() > 200 });
    const done = follow(payment.done);
    await tick(230);
    expect([loads.length, done.value]).to.eql([6, payment.value]);
  });

  describe("a poll's start and done", () => {
    it('calls now at each start, also after a stop', async () => {
      const { start, stop } = poll(() => load('p'), { every: 100, until: (value) => value === 'p4' });
      await tick(50);
      stop();
      await tick(100);
      start();
      await tick(50);
      start();
      await tick(500);
      expect([loads, timers()]).to.eql([['p@0', 'p@150', 'p@200', 'p@310'], 0]);
    });

    it('settles done once for each spell, and cannot start after a disposal', async () => {
      const status = poll(() => load('p'), { every: 100, until: (value) => value === 'p2' });
      const dones = [follow(status.done)];
      status.stop();
      status.start();
      dones.push(follow(status.done));
      await tick(10);
      status.start();
      dones.push(follow(status.done));
      await dispose(status);
      status.start();
      await tick(500);
      expect([dones.map(({ value, error }) => value ?? error.name), loads.length]).to.eql([
        ['AbortError', 'p2', 'AbortError'],
        3,
      ]);
    });
  });

  it('a list whose observers have left owes a load to the next, also one that was cancelled', async function () {
    // Angular never says that a reader has gone.
    if (process.env.WITH_ANGULAR) this.skip();
    const list = new PagedList();
    const observe = () => autorun(() => list.results);
    await Promise.all([list.start(5, true, async () => ({ entities: [await load('a')] })), tick(10)]);
    observe()();
    invalidate(list);
    await tick(90);
    const stop = observe();
    await tick(5);
    cancel(list);
    stop();
    await tick(95);
    observe();
    await tick(100);
    expect([loads, list.results.entities]).to.eql([['a@0', 'a@100', 'a@200'], ['a3']]);
  });

  it('a list keeps its error while it is polled and the server is down', async () => {
    const list = new PagedList();
    isDown = true;
    list.start(5, true, async () => ({ entities: [await load('a')] }));
    const flags = seen(() => list.state.errored);
    poll(() => list.state.inFlight || invalidate(list), { every: 50 });
    await tick(180);
    isDown = false;
    await tick(50);
    expect([flags.filter((flag, index) => flag !== flags[index - 1]), loads.length]).to.eql([[false, true, false], 5]);
  });
});
