import { expect } from 'chai';
import { autorun, runInAction } from 'mobx';
import { createElement } from 'react';
import { cancel, dispose, drain, flush, isBusy, own, whenIdle } from 'underway';
import { deferred } from '../support/helpers';
import { example, turn, until, useReact, useWorld } from './recipe-kit';

const rows = (...ids) => ids.map((id) => ({ id }));
const idsOf = (books) => books.map(({ id }) => id);

describe("the manual's recipes for writes, against a real server @once", function () {
  this.timeout(60_000);
  const world = useWorld();
  const { answer, refuse, request, recipe } = world;

  describe('sending once', () => {
    it('sends a double click once and another message too, and toasts once for a shared failure', async () => {
      const chat = new (recipe('writes', 'Sending once').Chat)();
      for (const text of ['a', 'a', 'b']) chat.send(text);
      await refuse('send a');
      await answer('send b');
      await whenIdle(chat);
      expect([world.sent, world.toasts]).to.eql([['send a', 'send b'], ['HTTP 500']]);
    });

    for (const leave of [cancel, drain, dispose]) {
      it(`still tells of a failure after ${leave.name}`, async () => {
        const chat = new (recipe('writes', 'Sending once').Chat)();
        chat.send('a');
        leave(chat);
        await refuse('send a');
        await whenIdle(chat);
        expect(world.toasts).to.eql(['HTTP 500']);
      });
    }
  });

  describe('a button on each row', () => {
    async function click(edit?) {
      const orders = new (example('writes', 'A button on each row', world.surroundings, 0, edit).Orders)();
      const spinners = () => [1, 2, 3].filter((id) => orders.isApproving(id));
      for (const id of [1, 1, 2]) orders.approve(id);
      const first = await request('approve 1');
      expect([spinners(), world.sent]).to.eql([[1, 2], ['approve 1']]);
      first.answer(null, 500);
      return [orders, spinners];
    }

    it('drops a second click on a row, queues another row, and gives each its spinner', async () => {
      const [orders, spinners] = await click();
      const second = await request('approve 2');
      expect(spinners()).to.eql([2]);
      second.answer();
      await whenIdle(orders);
      expect([spinners(), world.sent, world.toasts]).to.eql([[], ['approve 1', 'approve 2'], ['HTTP 500']]);
    });

    it('keeps the spinners, and drops nothing, under @trackAsync', async () => {
      const [orders, spinners] = await click((code) => code.replaceAll('dropWhileBusy', 'trackAsync'));
      await answer('approve 1');
      await answer('approve 2');
      await whenIdle(orders);
      expect([spinners(), world.sent.length]).to.eql([[], 3]);
    });
  });

  describe('a double submit', () => {
    function open(confirm = async () => true) {
      const visited = [];
      const page = { confirm, navigate: (path) => visited.push(path) };
      return [new (example('recipes', 'A double submit', { ...world.surroundings, page }).Checkout)(), visited];
    }

    for (const [status, pages, toasts] of [
      [200, ['/thanks'], []],
      [500, [], ['HTTP 500']],
    ]) {
      it(`pays once for a double click, and navigates only after a success: ${status}`, async () => {
        const [checkout, visited] = open();
        checkout.submit();
        checkout.submit();
        await answer('pay', null, status);
        await whenIdle(checkout);
        expect([world.sent, visited, world.toasts]).to.eql([['pay'], pages, toasts]);
      });

      for (const leave of [cancel, drain, dispose]) {
        it(`finishes the payment after ${leave.name}, and does not navigate: ${status}`, async () => {
          const [checkout, visited] = open();
          checkout.submit();
          const payment = await request('pay');
          const left = leave(checkout);
          payment.answer(null, status);
          await left;
          await whenIdle(checkout);
          expect([visited, world.toasts]).to.eql([[], toasts]);
        });
      }
    }

    it('does not pay twice for a user who comes back and submits again', async () => {
      const [checkout, visited] = open();
      checkout.submit();
      const payment = await request('pay');
      cancel(checkout);
      checkout.submit();
      await turn();
      payment.answer();
      await whenIdle(checkout);
      expect([world.sent, visited]).to.eql([['pay'], ['/thanks']]);
    });

    it('lets no open dialog hold up a logout, or pay after it', async () => {
      const dialog = deferred();
      const [checkout] = open(() => dialog.promise);
      checkout.submit();
      await drain(checkout);
      dialog.resolve(true);
      await turn();
      expect(world.sent).to.eql([]);
    });
  });

  it('a write that outlives its page shows on the reopened page, whose own write comes after it', async () => {
    const { BookPage } = recipe('writes', 'A write that outlives its page');
    const session = {};
    const first = own(session, new BookPage(session, 1));
    first.rename(1, 'a');
    dispose(first);
    const second = own(session, new BookPage(session, 1));
    own(
      second,
      autorun(() => second.book.value),
    );
    second.rename(1, 'b');
    await answer('book 1', 'old');
    await until(() => second.book.value === 'old');
    expect(world.sent).to.eql(['rename 1 a', 'book 1']);
    for (const title of 'ab') {
      await answer(`rename 1 ${title}`);
      await answer('book 1', title);
      await until(() => second.book.value === title);
    }
    await dispose(session);
  });

  describe('closing the tab', () => {
    function open() {
      const note = new (recipe('writes', 'An autosave').Note)('');
      const document = Object.assign(new EventTarget(), { hidden: true });
      example('writes', 'Closing the tab', { ...world.surroundings, document }).saveBeforeLeaving(note);
      const isAsked = () => !world.surroundings.dispatchEvent(new Event('beforeunload', { cancelable: true }));
      return { note, isAsked, hide: () => document.dispatchEvent(new Event('visibilitychange')) };
    }

    it('asks while a save is waiting, on its way or has failed, and not otherwise', async () => {
      const { note, isAsked } = open();
      expect(isAsked()).to.equal(false);
      note.type('a');
      expect(isAsked()).to.equal(true);
      await turn();
      expect([world.sent, isAsked()]).to.eql([['note a'], true]);
      await refuse('note a');
      await whenIdle(note);
      expect(isAsked()).to.equal(true);
      note.retry();
      await answer('note a');
      await whenIdle(note);
      expect(isAsked()).to.equal(false);
    });

    it('sends the text as soon as the page is hidden', async () => {
      const { note, hide } = open();
      note.type('a');
      hide();
      await turn();
      expect(world.sent).to.eql(['note a']);
      await answer('note a');
      await whenIdle(note);
    });
  });

  describe('an autosave', () => {
    const open = () => new (recipe('writes', 'An autosave').Note)('');

    it('sends one text at a time, and ends with the newest', async () => {
      const note = open();
      for (const text of ['a', 'ab']) note.type(text);
      const first = await request('note ab');
      for (const text of ['abc', 'abcd']) {
        note.type(text);
        flush(note);
        await turn();
      }
      expect(world.sent).to.eql(['note ab']);
      first.answer(null, 500);
      await answer('note abcd');
      await whenIdle(note);
      expect([world.sent, note.text, note.hasFailed]).to.eql([['note ab', 'note abcd'], 'abcd', false]);
    });

    it('keeps the text when the network fails after the editor has closed, and saves it on retry', async () => {
      const note = open();
      note.type('a');
      cancel(note);
      (await request('note a')).hangUp();
      await whenIdle(note);
      expect([note.text, note.hasFailed, world.toasts]).to.eql(['a', true, ['TypeError']]);
      note.retry();
      flush(note);
      await answer('note a');
      await whenIdle(note);
      expect(note.hasFailed).to.equal(false);
    });

    for (const leave of [drain, dispose]) {
      it(`sends the last word on ${leave.name}`, async () => {
        const note = open();
        note.type('last');
        const left = leave(note);
        await answer('note last');
        await left;
        expect([world.sent, world.toasts]).to.eql([['note last'], []]);
      });
    }
  });

  describe('an optimistic delete from a list that loads more', () => {
    async function open() {
      const feed = new (recipe('writes', 'Optimistic updates').Feed)();
      const started = feed.posts.start(2, true, (page, perPage, signal) =>
        world.surroundings.api.page('', page, perPage, signal),
      );
      await answer('page 1', { entities: rows(1, 2), total: 4 });
      await started;
      return [feed, () => idsOf(feed.posts.results.entities)];
    }

    it('shows an overlapping page once, and brings a refused row back', async () => {
      const [feed, shown] = await open();
      const more = feed.posts.getNextPage();
      feed.remove(1);
      await answer('page 2', { entities: rows(3, 4), total: 4 });
      await more;
      expect(shown()).to.eql([2, 3, 4]);
      await refuse('remove 1');
      await answer('page 1', { entities: rows(1, 2), total: 4 });
      await answer('page 2', { entities: rows(3, 4), total: 4 });
      await whenIdle(feed);
      expect([shown(), world.toasts]).to.eql([[1, 2, 3, 4], ['HTTP 500']]);
    });

    it('finishes the delete through navigation and logout, and leaves no row', async () => {
      const [feed, shown] = await open();
      feed.remove(1);
      cancel(feed);
      expect(shown()).to.eql([2]);
      const left = drain(feed);
      await answer('remove 1');
      await left;
      expect([shown(), world.toasts, isBusy(feed)]).to.eql([[], [], false]);
    });
  });

  describe('adding to an array', () => {
    const open = () => new (recipe('writes', 'Your own arrays').Shelf)();

    it('takes out only the refused book, also during a logout', async () => {
      const shelf = open();
      for (const book of rows(1, 2)) shelf.add(book);
      cancel(shelf);
      expect(idsOf(shelf.books)).to.eql([1, 2]);
      const left = dispose(shelf);
      await refuse('save 1');
      await answer('save 2');
      await left;
      expect([idsOf(shelf.books), world.toasts]).to.eql([[2], ['HTTP 500']]);
    });

    it('repeats a load that overlapped the write', async () => {
      const shelf = open();
      const loaded = shelf.load();
      shelf.add({ id: 2 });
      await answer('search', rows(1));
      await loaded;
      await answer('save 2');
      await answer('search', rows(1, 2));
      await whenIdle(shelf);
      expect(idsOf(shelf.books)).to.eql([1, 2]);
    });
  });

  describe('reloading after a write', () => {
    const open = () => new (recipe('writes', 'Reloading after a write').Shelf)();

    it('never brings the deleted row back from an older load', async () => {
      const shelf = open();
      const loads = [shelf.load(), shelf.load()];
      const old = await request('search');
      shelf.remove(1);
      await answer('remove 1');
      await answer('search', rows(2));
      await Promise.all(loads);
      old.answer(rows(1, 2));
      shelf.load();
      await refuse('search');
      await whenIdle(shelf);
      expect([idsOf(shelf.books), world.toasts]).to.eql([[2], ['HTTP 500']]);
      expect(world.sent).to.eql(['search', 'remove 1', 'search', 'search']);
    });

    it('does not reload after a refusal', async () => {
      const shelf = open();
      shelf.remove(1);
      await refuse('remove 1');
      await whenIdle(shelf);
      expect([world.sent, world.toasts]).to.eql([['remove 1'], ['HTTP 500']]);
    });

    for (const leave of [drain, dispose]) {
      it(`finishes the delete on ${leave.name}, which does not wait for the reload`, async () => {
        const shelf = open();
        shelf.remove(1);
        const left = leave(shelf);
        await answer('remove 1');
        await left;
        expect([isBusy(shelf), world.toasts]).to.eql([false, []]);
      });
    }
  });

  describe('writing while offline', () => {
    function goOnline(onLine) {
      world.surroundings.navigator.onLine = onLine;
      world.dispatch(onLine ? 'online' : 'offline');
    }
    const open = () => new (recipe('writes', 'Writing while offline').Outbox)();

    it('waits through navigation, and then sends in order, also past a dropped connection', async () => {
      const outbox = open();
      goOnline(false);
      for (const book of rows(1, 2)) outbox.save(book);
      cancel(outbox);
      await turn();
      expect([outbox.unsent, world.sent]).to.eql([2, []]);
      goOnline(true);
      (await request('save 1')).hangUp();
      await answer('save 1');
      await answer('save 2');
      await whenIdle(outbox);
      expect([outbox.unsent, world.sent, world.toasts]).to.eql([0, ['save 1', 'save 1', 'save 2'], []]);
    });

    it('pauses between writes, and goes on after one that fails for good', async () => {
      const outbox = open();
      for (const book of rows(1, 2, 3)) outbox.save(book);
      const first = await request('save 1');
      runInAction(() => (outbox.isPaused = true));
      first.answer();
      await until(() => outbox.unsent === 2);
      await turn();
      expect(world.sent).to.eql(['save 1']);
      runInAction(() => (outbox.isPaused = false));
      for (let attempt = 0; attempt < 3; attempt++) await refuse('save 2');
      await answer('save 3');
      await whenIdle(outbox);
      expect(world.toasts).to.eql(['HTTP 500']);
    });

    it('tells of each write that a logout gives up, and sends none for the next user', async () => {
      const outbox = open();
      goOnline(false);
      for (const book of rows(1, 2)) outbox.save(book);
      await drain(outbox, { timeout: 1 });
      goOnline(true);
      outbox.save({ id: 3 });
      await answer('save 3');
      await whenIdle(outbox);
      expect([world.sent, world.toasts]).to.eql([['save 3'], ['TimeoutError', 'TimeoutError']]);
    });
  });

  describe('an upload tray', () => {
    const render = useReact();
    function open() {
      const { Uploads, Tray } = recipe('recipes', 'An upload tray');
      const vm = new Uploads();
      for (const name of 'abcd') vm.add(new File([name], name));
      const tray = render(createElement(Tray, { vm }));
      const shows = (text) => until(() => tray.textContent.replace(/ (Cancel|Retry)/g, ',') === text);
      return { vm, tray, shows };
    }

    it('runs two at once, with progress, and frees the slot of a cancelled upload, and offers a failed one again', async () => {
      const { tray, shows } = open();
      await shows('a running,b running,c queued,d queued,');
      expect([...tray.querySelectorAll('progress')].map((bar) => bar.getAttribute('value'))).to.eql(['1', '1', null, null]);
      const first = await request('upload a');
      tray.querySelector('button').click();
      await until(first.isAborted);
      await shows('b running,c running,d queued,');
      await refuse('upload b');
      await answer('upload c');
      await answer('upload d');
      await shows('b failed,');
      tray.querySelector('button').click();
      await shows('b running,');
      await answer('upload b');
      await shows('');
      expect(world.toasts).to.eql(['HTTP 500']);
    });

    for (const leave of [cancel, drain, dispose]) {
      it(`finishes its uploads after ${leave.name}`, async () => {
        const { vm, shows } = open();
        const left = leave(vm);
        for (const name of 'abcd') await answer(`upload ${name}`);
        await left;
        await shows('');
        expect([world.sent.length, world.toasts]).to.eql([4, []]);
      });
    }

    it('aborts its uploads when a logout times out, says so, and starts no more', async () => {
      const { vm, shows } = open();
      const running = [await request('upload a'), await request('upload b')];
      await drain(vm, { timeout: 0 });
      await until(() => running.every(({ isAborted }) => isAborted()));
      await whenIdle(vm);
      await shows('');
      expect([world.sent.length, world.toasts.length]).to.eql([2, 4]);
    });
  });
});
