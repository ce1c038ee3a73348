import { expect } from 'chai';
import { runInAction } from 'mobx';
import { handleErrors, isBusy, outcomeOf } from 'underway';
import { delay, now, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { examples, load } from './examples';

const [before, , , ported, form] = examples.filter(({ file }) => file.startsWith('adopting')).map(({ code }) => code);

/** A server with two books. `api.plan(out, back, fails?)` gives the next request its time to the server and back. */
function makeApi(honoursSignals) {
  let books = [1, 2].map((id) => ({ id, title: `Book ${id}` }));
  const plans = [];
  const find = (id) => books.find((book) => book.id === id) ?? expect.fail('404');
  async function request(name, signal, work) {
    const [out, back, fails] = plans.shift() ?? [5, 5];
    api.sent.push(`${name} as ${api.token}`);
    // As some clients do, it answers an abort with an error of its own.
    const aborted = new Promise(
      (_, reject) => honoursSignals && signal?.addEventListener('abort', () => reject(new Error('aborted'))),
    );
    const answered = delay(out).then(() => (fails ? expect.fail('500') : delay(back, structuredClone(work()))));
    return Promise.race([answered, aborted]);
  }
  const api = {
    token: 'ann',
    sent: [],
    plan: (...plan) => plans.push(plan),
    titles: () => books.map(({ title }) => title),
    search: (text, signal) => request('search', signal, () => books.filter(({ title }) => title.includes(text))),
    book: (id, signal) => request('book', signal, () => find(id)),
    rename: (id, title, signal) => request(`rename ${title}`, signal, () => void (find(id).title = title)),
    remove: (id, signal) => request('remove', signal, () => void (books = books.filter((book) => book !== find(id)))),
    add: (title, signal) => request('add', signal, () => books[books.push({ id: books.length + 10, title }) - 1]),
  };
  return api;
}

for (const honoursSignals of [true, false]) {
  describe(`the store of the guide to adopting, with an API that ${honoursSignals ? 'honours' : 'ignores'} signals @once`, () => {
    useClock();
    let api, store, toasts, removeHandler;
    const titles = () => store.books.map(({ title }) => title);

    async function open(code) {
      store = new (load(code, {
        api,
        toast: (error) => toasts.push(error.name === 'TimeoutError' ? 'timeout' : error.message),
      }).BookStore)();
      store.search('');
      store.select?.(1);
      await tick(10);
      api.sent.length = 0;
    }

    beforeEach(async () => {
      [api, toasts] = [makeApi(honoursSignals), []];
      removeHandler = handleErrors(() => toasts.push("the README's handler"));
      await open(ported);
    });
    afterEach(() => removeHandler());

    async function searchTwice() {
      const start = now();
      const spinner = seen(() => `${store.isLoading} at ${now() - start}`);
      api.plan(5, 50);
      store.search('1');
      api.plan(5, 15);
      store.search('2');
      await tick(100);
      return [titles(), spinner.slice(1)];
    }

    it('shows the newest search, with a spinner until it has come', async () => {
      expect(await searchTwice()).to.eql([['Book 2'], ['true at 0', 'false at 20']]);
      expect(toasts).to.eql([]);
    });

    it('showed the older search before the port', async () => {
      await open(before);
      expect((await searchTwice())[0]).to.eql(['Book 1']);
    });

    it('toasts once for the newest search, and not for an older one', async () => {
      api.plan(5, 5, true);
      const older = outcomeOf(store.search('1'));
      store.search('2');
      await tick(100);
      expect([(await older).status, toasts]).to.eql(['success', []]);
      store.search('1');
      api.plan(5, 5, true);
      store.search('2');
      await tick(100);
      expect([titles(), toasts, store.isLoading]).to.eql([['Book 2'], ['500'], false]);
    });

    it('shows only the book that is selected', async () => {
      api.plan(5, 50);
      store.select(1);
      store.select(2);
      expect(store.selected).to.equal(undefined);
      await tick(100);
      expect(store.selected.id).to.equal(2);
      store.select(1);
      store.deselect();
      await tick(100);
      expect([store.selected, toasts]).to.eql([undefined, []]);
    });

    it('renames the book that was selected at the click, in order, also after a failure', async () => {
      api.plan(50, 5, true);
      for (const title of ['refused', 'a', 'b', 'a']) store.rename(title);
      store.select(2);
      expect([store.isSaving(1), store.isSaving(2)]).to.eql([true, false]);
      await tick(200);
      expect([titles(), api.titles(), store.selected.title, toasts]).to.eql([
        ['a', 'Book 2'],
        ['a', 'Book 2'],
        'Book 2',
        ['500'],
      ]);
      expect(store.isSaving(1)).to.equal(false);
    });

    it('lets no book wait for another, and no delete overtake a rename', async () => {
      api.plan(50, 5);
      store.rename('a');
      store.remove(1);
      store.remove(1);
      store.renameBook(2, 'b');
      await tick(10);
      expect(titles()).to.eql(['Book 1', 'b']);
      await tick(100);
      expect([titles(), store.selected, toasts, api.sent.length]).to.eql([['b'], undefined, [], 3]);
    });

    it('keeps a newer selection through a delete, and shows a delete on its row', async () => {
      store.remove(1);
      store.select(2);
      expect([store.isSaving(1), store.isSaving(2)]).to.eql([true, false]);
      await tick(100);
      expect(store.selected.id).to.equal(2);
    });

    const writes = {
      rename: () => store.renameBook(1, 'a'),
      remove: () => store.remove(1),
      add: () => [store.add('a'), store.add('a')],
    };
    for (const [name, write] of Object.entries(writes)) {
      for (const [order, loadPlan, writePlan] of [
        ['reads first and answers last', [1, 50], [5, 5]],
        ['reads first and answers first', [1, 1], [5, 5]],
        ['reads last and answers first', [10, 1], [5, 50]],
      ]) {
        it(`shows what the server has after ${name}, when a load ${order}`, async () => {
          for (const plan of [loadPlan, loadPlan, writePlan]) api.plan(...plan);
          const searched = outcomeOf(store.search(''));
          store.select(name === 'remove' && order.startsWith('reads last') ? 2 : 1);
          write();
          await tick(200);
          expect([titles(), toasts, (await searched).status]).to.eql([api.titles(), [], 'success']);
          expect(store.selected).to.eql(store.books.find(({ id }) => id === store.selectedId));
          expect(api.sent.filter((sent) => sent.startsWith(name))).to.have.length(1);
        });
      }
    }

    it('closes the form once its book is added, and keeps the text after a failure', async () => {
      const vm = new (load(form, {}).AddForm)(store);
      runInAction(() => (vm.title = 'a'));
      api.plan(5, 5, true);
      vm.submit();
      await tick(100);
      expect([vm.isOpen, vm.title, toasts]).to.eql([true, 'a', ['500']]);
      vm.submit();
      vm.submit();
      await tick(100);
      expect([vm.isOpen, titles(), toasts]).to.eql([false, ['Book 1', 'Book 2', 'a'], ['500']]);
    });

    it('empties the screen at once at a logout, and sends the waiting writes as the user who made them', async () => {
      store.search('');
      store.select(1);
      for (const title of ['a', 'b']) store.rename(title);
      store.add('c');
      store.logOut();
      const screens = seen(() => `${titles()}${store.selected?.title ?? ''}`);
      store.logOut();
      store.logIn('bob');
      await tick(100);
      expect([[...new Set(screens)], api.titles(), toasts]).to.eql([[''], ['b', 'Book 2', 'c'], []]);
      expect(api.sent.filter((sent) => !sent.endsWith('as ann'))).to.eql([]);
      expect([api.token, store.isLoggedIn, isBusy(store)]).to.eql(['bob', true, false]);
      store.search('');
      await tick(10);
      expect(titles()).to.eql(api.titles());
    });

    it('leaves no row that has come back during the logout', async () => {
      store.add('c');
      store.logOut();
      runInAction(() => store.books.push({ id: 9, title: 'rolled back' }));
      await tick(100);
      expect(titles()).to.eql([]);
    });

    it('tells of each write that a logout gives up, and neither sends nor shows one for the next user', async () => {
      api.plan(5, 6000);
      api.plan(5, 6000);
      store.add('c');
      for (const title of ['a', 'b']) store.rename(title);
      store.logOut();
      store.logIn('bob');
      await tick(7000);
      expect([titles(), api.sent, toasts]).to.eql([[], ['add as ann', 'rename a as ann'], ['timeout', 'timeout', 'timeout']]);
    });
  });
}
