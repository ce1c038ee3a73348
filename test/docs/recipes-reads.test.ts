import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { createElement, StrictMode, Suspense } from 'react';
import {
  cancel,
  dispose,
  drain,
  flush,
  isBusy,
  latestOnly,
  mustFinish,
  optimistic,
  outcomeOf,
  own,
  resource,
  retry,
  whenIdle,
} from 'underway';
import { follow, tick, useClock } from '../support/helpers';
import { example, turn, until, useReact, useWorld } from './recipe-kit';

describe("the manual's recipes for reads, against a real server @once", function () {
  this.timeout(60_000);
  const world = useWorld();
  const { answer, refuse, request, recipe } = world;
  const bookOf = (idOf) => resource(idOf, (id, run) => world.surroundings.api.book(id, run.signal));

  it('a search aborts the older request, keeps its results through a failure, and forgets them at logout', async () => {
    const vm = new (recipe('recipes', 'A search').Search)();
    const type = (text) => void (vm.search(text), flush(vm));
    type('a');
    const old = await request('search a');
    type('ab');
    await until(old.isAborted);
    await answer('search ab', ['found']);
    await whenIdle(vm);
    type('abc');
    await refuse('search abc');
    await whenIdle(vm);
    expect([vm.results, world.toasts]).to.eql([['found'], ['HTTP 500']]);
    await drain(vm);
    expect(vm.results).to.eql([]);
  });

  describe('a token refresh', () => {
    const open = () => new (recipe('recipes', 'A token refresh').Client)({ access: 'a1', refresh: 'r1' });
    const renew = () => answer('refresh r1', { access: 'a2', refresh: 'r2' });
    const refreshes = () => world.sent.filter((name) => name.startsWith('refresh'));
    async function expectRenewed(name, call) {
      const again = await request(name);
      again.answer();
      expect([again.token, (await call).status]).to.eql(['a2', 200]);
    }

    it('is shared by overlapping requests, and is not repeated for a late 401', async () => {
      const client = open();
      const [one, two, late] = ['/one', '/two', '/late'].map((url) => client.get(url));
      await answer('one', null, 401);
      await answer('two', null, 401);
      await renew();
      await expectRenewed('one', one);
      await expectRenewed('two', two);
      await answer('late', null, 401);
      await expectRenewed('late', late);
      expect(refreshes()).to.eql(['refresh r1']);
    });

    for (const [what, leave] of [
      ['its search is cancelled', (_client, call) => cancel(call)],
      ['the page is left', (client) => cancel(client)],
    ]) {
      it(`spends the token once when ${what}`, async () => {
        const client = open();
        const old = client.get('/old');
        await answer('old', null, 401);
        await until(() => refreshes().length);
        leave(client, old);
        const next = client.get('/next');
        await answer('next', null, 401);
        await renew();
        await expectRenewed('next', next);
        expect(refreshes()).to.eql(['refresh r1']);
      });
    }

    it('fails the request if it is refused', async () => {
      const outcome = outcomeOf(open().get('/one'));
      await answer('one', null, 401);
      await answer('refresh r1', null, 401);
      expect((await outcome).error.message).to.equal('HTTP 401');
    });

    it('is heard of once if it is refused at each attempt of a save', async () => {
      const client = open();
      mustFinish(retry(() => client.get('/save'), { attempts: 3, delay: 1 }))();
      for (let attempt = 0; attempt < 3; attempt++) {
        await answer('save', null, 401);
        await answer('refresh r1', null, 401);
      }
      await until(() => world.toasts.length && !isBusy(client));
      await turn();
      expect(world.toasts).to.eql(['HTTP 401']);
    });

    for (const isOwned of [true, false]) {
      it(`leaves the next user's tokens alone if it outlasts a logout, ${isOwned ? 'with' : 'even without'} an owner`, async () => {
        const [root, client] = [{}, open()];
        if (isOwned) own(root, client);
        const load = own(
          root,
          latestOnly(() => client.get('/old')),
        );
        load();
        await answer('old', null, 401);
        const refresh = await request('refresh r1');
        await drain(root, { timeout: 1 });
        client.tokens = { access: 'b1', refresh: 's1' };
        refresh.answer({ access: 'a2', refresh: 'r2' });
        await whenIdle(client);
        const next = client.get('/next');
        const { token, answer: reply } = await request('next');
        reply();
        await next;
        expect([token, client.tokens.access, world.toasts]).to.eql(['b1', 'b1', isOwned ? ['TimeoutError'] : []]);
        expect(world.sent).to.eql(['old', 'refresh r1', 'next']);
      });
    }

    it('goes on for a save during a logout', async () => {
      const client = open();
      const save = own(
        client,
        mustFinish(() => client.get('/save')),
      );
      const saved = save();
      const left = dispose(client);
      await answer('save', null, 401);
      await renew();
      await expectRenewed('save', saved);
      await left;
    });
  });

  describe('a token refresh across tabs', () => {
    /** Two tabs, with one store and one lock between them. */
    function open(stored) {
      const storage = { get: async () => stored, set: async (_key, value) => void (stored = value) };
      let held = Promise.resolve();
      const request = (_name, work) => {
        const result = held.then(work);
        held = result.catch(() => {});
        return result;
      };
      const surroundings = {
        ...world.surroundings,
        navigator: { locks: { request } },
        require: (name) => (name === 'idb-keyval' ? storage : require(name)),
      };
      return [1, 2].map(() => new (example('recipes', 'A token refresh across tabs', surroundings).Tokens)());
    }

    it('spends the refresh token once, also if the first tab leaves its page', async () => {
      const tabs = open({ access: 'a1', refresh: 'r1' });
      const renewed = [...tabs, ...tabs].map((tab) => tab.renew('a1'));
      cancel(tabs[0]);
      await answer('refresh r1', { access: 'a2', refresh: 'r2' });
      expect([await Promise.all(renewed), world.sent]).to.eql([['a2', 'a2', 'a2', 'a2'], ['refresh r1']]);
    });

    it('fails after a logout, and sends nothing', async () => {
      const { error } = await outcomeOf(open(undefined)[0].renew('a1'));
      expect([error.message, world.sent]).to.eql(['Logged out', []]);
    });
  });

  it("a check of a field allows no save by an earlier name's answer, during the next check or after its failure", async () => {
    const form = new (recipe('recipes', 'Checking a field on the server').SignUp)();
    const stop = autorun(() => form.canSave);
    const type = (name) => runInAction(() => (form.name = name));
    type('a');
    await turn();
    type('ann');
    await answer('free ann', true);
    await until(() => form.canSave);
    type('bob');
    expect(form.canSave).to.equal(false);
    await refuse('free bob');
    await until(() => form.isFree.error);
    expect([form.canSave, world.sent]).to.eql([false, ['free ann', 'free bob']]);
    form.isFree.reload();
    await answer('free bob', true);
    await until(() => form.canSave);
    stop();
  });

  it("a router's loader lets no preload cancel the navigation, and aborts a request once nobody wants it", async () => {
    const { loader } = recipe('recipes', "A router's loader");
    const [preload, navigation, other] = ['1', '1', '2'].map((id) => {
      const abortController = new AbortController();
      return { abortController, outcome: outcomeOf(loader({ params: { id }, abortController })) };
    });
    const unwanted = await request('book 2');
    for (const { abortController } of [preload, other]) abortController.abort();
    await until(unwanted.isAborted);
    await answer('book 1', 'One');
    expect([await navigation.outcome, world.sent, world.toasts]).to.eql([
      { status: 'success', value: 'One' },
      ['book 1', 'book 2'],
      [],
    ]);
  });

  it('loading on focus and reconnect keeps the value through a failure, and ends with the app', async () => {
    const app = {};
    const book = own(
      app,
      bookOf(() => 1),
    );
    recipe('reads', 'Loading again').reloadOnReturn(app);
    let leavePage = autorun(() => book.value);
    await answer('book 1', 'first');
    await until(() => book.value);
    world.dispatch('focus');
    world.dispatch('online');
    await refuse('book 1');
    await until(() => book.error);
    expect([book.value, world.sent.length]).to.eql(['first', 2]);
    world.dispatch('online');
    await answer('book 1', 'second');
    await until(() => book.value === 'second');

    leavePage();
    await turn();
    world.dispatch('focus');
    await turn();
    expect(world.sent).to.have.length(3);
    leavePage = autorun(() => book.value);
    await answer('book 1', 'third');
    await until(() => book.value === 'third');

    await dispose(app);
    world.dispatch('focus');
    await turn();
    expect(world.sent).to.have.length(4);
    leavePage();
  });

  describe('localStorage', () => {
    const stored = (key = 'ann') => JSON.parse(world.surroundings.localStorage.getItem(key));
    function open(key = 'ann') {
      class Shelf extends recipe('reads', 'Keeping data in `localStorage`').Shelf {
        @mustFinish()
        @optimistic({
          apply(change, id) {
            change(this.books, (ids) => ids.filter((other) => other !== id));
          },
        })
        async remove(id) {
          await world.surroundings.api.remove(id);
        }
      }
      return new Shelf(key);
    }

    it('shows what was stored at once, keeps it if the load fails, and shows it to no other user', async () => {
      const first = open();
      await answer('search', [1, 2]);
      await until(stored);
      await dispose(first);
      const second = open();
      expect(second.books.value).to.eql([1, 2]);
      await refuse('search');
      await until(() => second.books.error);
      expect([second.books.value, stored()]).to.eql([
        [1, 2],
        [1, 2],
      ]);
      const other = open('bob');
      expect(other.books.value).to.equal(undefined);
      await Promise.all([second, other].map(dispose));
    });

    it('never stores a change that the server refuses', async () => {
      const shelf = open();
      await answer('search', [1, 2, 3]);
      await until(stored);
      const { localStorage } = world.surroundings;
      const [history, { setItem }] = [[], localStorage];
      localStorage.setItem = (key, value) => (history.push(value), setItem(key, value));
      const removals = [1, 2].map((id) => outcomeOf(shelf.remove(id)));
      await answer('remove 2');
      await removals[1];
      await refuse('remove 1');
      await answer('search', [1, 3]);
      await whenIdle(shelf);

      const last = outcomeOf(shelf.remove(3));
      const left = dispose(shelf);
      await refuse('remove 3');
      await Promise.all([last, left]);
      expect([...new Set(history)]).to.eql(['[1,3]']);
    });
  });

  describe('Suspense', () => {
    const render = useReact();

    it('suspends once, and then follows the input, a failure and a logout', async () => {
      const id = observable.box(1);
      const book = bookOf(() => id.get());
      const title = createElement(recipe('reads', 'Suspense').Title, { book, ready: book.reload() });
      const page = render(createElement(StrictMode, null, createElement(Suspense, { fallback: 'Loading' }, title)));
      const shows = (text) => until(() => page.textContent === text);
      await shows('Loading');
      await answer('book 1', { title: 'One' });
      await shows('One');
      runInAction(() => id.set(2));
      const old = await request('book 2');
      runInAction(() => id.set(3));
      await until(old.isAborted);
      await refuse('book 3');
      await shows('Not loaded');
      book.reload();
      await answer('book 3', { title: 'Three' });
      await shows('Three');
      await drain(book);
      await shows('');
      expect([world.sent, isBusy(book)]).to.eql([['book 1', 'book 2', 'book 3', 'book 3'], false]);
    });
  });
});

describe("the manual's token refresh, when it hangs @once", () => {
  useClock();

  it('fails its request, and is tried again for the next', async () => {
    let refreshes = 0;
    const { Client } = example('recipes', 'A token refresh', {
      fetch: async (_url, { headers }) => ({ status: headers.authorization === 'a2' ? 200 : 401 }),
      api: { refresh: () => new Promise((resolve) => refreshes++ && resolve({ access: 'a2', refresh: 'r2' })) },
    });
    const client = new Client({ access: 'a1', refresh: 'r1' });
    const first = follow(client.get('/one'));
    await tick(30_000);
    const second = follow(client.get('/two'));
    await tick();
    expect([first.error.name, second.value?.status]).to.eql(['TimeoutError', 200]);
  });
});
