import { expect } from 'chai';
import { autorun } from 'mobx';
import { createElement, useEffect } from 'react';
import * as underway from 'underway';
import { cache, isBusy, mustFinish, outcomeOf, own, PagedList, peek, poll, resource, stateOf, trackAsync } from 'underway';
import { useViewModel, ViewModelOwner } from 'underway/react';
import { tick, useClock } from '../support/helpers';
import { textOf } from './examples';
import { turn, until, useReact, useWorld } from './recipe-kit';

describe("the manual's logouts, against a real server @once", function () {
  this.timeout(60_000);
  const world = useWorld();
  const { answer, request, recipe } = world;
  const noteIn = (owner) => own(owner, new (recipe('writes', 'An autosave').Note)(''));

  for (const status of [200, 500]) {
    it(`a root store sends the last save with the old token, gets ${status}, and starts clean for the next user`, async () => {
      const root = new (recipe('lifetimes', 'Logging out').Root)();
      world.tokenOf = () => root.token;
      const note = noteIn(root);
      const profile = own(
        root,
        resource(
          () => root.token && 1,
          (id, run) => world.surroundings.api.book(id, run.signal),
        ),
      );
      own(
        root,
        autorun(() => profile.value),
      );
      await turn();
      expect(world.sent).to.eql([]);

      root.logIn('ann');
      await answer('page 1', { entities: ["Ann's"], total: 40 });
      await answer('book 1', 'Ann');
      await until(() => profile.value && root.books.state.dataLoaded);
      const job = await request('job');
      note.type('last');
      root.logOut();
      root.logOut();
      expect(root.isLoggedIn).to.equal(false);
      const save = await request('note last');
      await until(job.isAborted);
      save.answer(null, status);
      await until(() => !root.token);
      expect([save.token, world.toasts]).to.eql(['ann', status === 200 ? [] : ['HTTP 500']]);
      expect([root.token, root.books.results.entities, profile.value, isBusy(root)]).to.eql([undefined, [], undefined, false]);
      expect([...world.sent].sort()).to.eql(['book 1', 'job', 'note last', 'page 1']);

      root.logIn('bob');
      for (const name of ['page 1', 'book 1', 'job']) expect((await request(name)).token).to.equal('bob');
      await underway.dispose(root);
    });
  }

  it('a 401 takes the screen away at once, and each waiting save is sent with the old token, or reported', async () => {
    const root = new (recipe('lifetimes', 'Logging out').Root)();
    const { Client, Notes } = recipe('lifetimes', 'Logging out on a 401');
    const notes = own(root, new Notes(new Client(root)));
    const tokens = [];
    async function reply(name, status) {
      const { token, answer } = await request(name);
      tokens.push(`${name}: ${token}`);
      answer(null, status);
    }
    await root.logIn('ann');
    for (const text of 'abc') notes.save(text);
    await reply('note a', 401);
    await until(() => !root.isLoggedIn);
    expect([root.token, isBusy(notes)]).to.eql(['ann', true]);

    const loggedIn = root.logIn('bob');
    for (const [text, status] of [
      ['a', 401],
      ['a', 401],
      ['b', 200],
      ['c', 401],
      ['c', 401],
      ['c', 401],
    ])
      await reply(`note ${text}`, status);
    await loggedIn;
    const saved = notes.save('d');
    await reply('note d', 200);
    await saved;
    expect(tokens).to.eql([...[...'aaabccc'].map((text) => `note ${text}: ann`), 'note d: bob']);
    expect([root.isLoggedIn, world.toasts]).to.eql([true, ['HTTP 401', 'HTTP 401']]);
    expect(world.sent.filter((name) => name.startsWith('note'))).to.have.length(8);
    await underway.dispose(root);
  });

  it("a session's 401s send each waiting save with its own token, and leave the next user logged in", async () => {
    const app = new (recipe('lifetimes', 'Logging out', 1).App)();
    const { Client, Notes } = recipe('lifetimes', 'Logging out on a 401');
    const notesOf = (session) => own(session, new Notes(own(session, new Client(session))));
    const tokens = [];
    async function reply(text, status) {
      const { token, answer } = await request(`note ${text}`);
      tokens.push(`${text}: ${token}`);
      answer(null, status);
    }
    app.logIn('ann');
    const notes = notesOf(app.session);
    for (const text of 'ab') notes.save(text);
    await reply('a', 401);
    await until(() => !app.session);

    app.logIn('bob');
    const { session } = app;
    await reply('a', 401);
    await reply('a', 401);
    await reply('b', 200);
    await until(() => !isBusy(notes));
    expect(app.session).to.equal(session);
    const saved = notesOf(session).save('c');
    await reply('c', 200);
    await saved;
    expect([tokens, world.toasts]).to.eql([['a: ann', 'a: ann', 'a: ann', 'b: ann', 'c: bob'], ['HTTP 401']]);
  });

  describe('a session under React', () => {
    const render = useReact();

    it("sends the save in an effect's clean-up", async () => {
      const { observer } = require('mobx-react-lite');
      const app = new (recipe('lifetimes', 'Logging out', 1).App)();
      let isMounted = false;
      class Draft {
        @mustFinish() save() {
          return world.surroundings.api.saveNote('draft');
        }
      }
      function Page() {
        const draft = useViewModel(() => new Draft());
        useEffect(() => {
          isMounted = true;
          return () => void draft.save();
        }, [draft]);
        return null;
      }
      app.logIn('ann');
      render(
        createElement(observer(() => app.session && createElement(ViewModelOwner, { value: app.session }, createElement(Page)))),
      );
      await until(() => isMounted);
      const left = app.logOut();
      await until(() => world.sent.length || world.toasts.length);
      expect([world.sent, world.toasts]).to.eql([['note draft'], []]);
      await answer('note draft');
      await left;
    });
  });

  it("a session leaves nothing in its pages' class-wide caches", async () => {
    class Inbox {
      constructor(readonly session) {}
      @cache({ scope: 'class' }) async load() {
        return this.session.token;
      }
    }
    const app = new (recipe('lifetimes', 'Logging out', 1).App)();
    app.logIn('ann');
    const page = own(app.session, new Inbox(app.session));
    await page.load();
    await underway.dispose(page);
    await app.logOut();
    app.logIn('bob');
    expect(await new Inbox(app.session).load()).to.equal('bob');
  });

  it('a session finishes its save while the next user is in', async () => {
    const app = new (recipe('lifetimes', 'Logging out', 1).App)();
    app.logIn('ann');
    noteIn(app.session).type('last');
    const left = app.logOut();
    app.logIn('bob');
    await answer('note last');
    await left;
    expect([app.session.token, world.toasts]).to.eql(['bob', []]);
  });

  it('a user who logs in again at once sees the last save of the old session', async () => {
    const app = new (recipe('lifetimes', 'Logging out', 1).App)();
    let stored = 'old';
    app.logIn('ann');
    noteIn(app.session).type('last');
    const left = app.logOut();
    app.logIn('ann');
    const note = own(
      app.session,
      resource(
        () => 1,
        async () => stored,
      ),
    );
    own(
      app.session,
      autorun(() => note.value),
    );
    await until(() => note.value);
    stored = 'last';
    await answer('note last');
    await left;
    await turn();
    expect(note.value).to.equal('last');
  });
});

describe("the manual's table of what stops and what finishes @once", () => {
  useClock();
  const table = textOf('docs/lifetimes.md')
    .match(/^\| .*/gm)
    .map((row) => row.split(/ ?\| ?/).slice(2, -1));

  for (const [column, title] of table[0].entries()) {
    it(`is true of ${title}`, async () => {
      const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms, 'done'));
      let [polls, isDisposerCalled] = [0, false];
      class Vm {
        list = own(this, new PagedList());
        polling = own(
          this,
          poll(() => polls++, { every: 10 }),
        );
        @trackAsync() load() {
          return wait(10);
        }
        @cache() async get() {
          return 1;
        }
        @mustFinish() save() {
          return wait(10);
        }
      }
      const vm = new Vm();
      own(vm, () => (isDisposerCalled = true));
      await Promise.all([vm.get(), vm.list.start(1, true, async () => ({ entities: [1] }))]);
      const [load, save] = [vm.load(), vm.save()].map(outcomeOf);
      const isAwaited = Promise.resolve(underway[title.match(/\w+/)[0]](vm)).then(() => Date.now());
      const start = Date.now();
      await tick(20);
      const pollsBefore = polls;
      await tick(20);
      const kept = (...values) => [...new Set(values.map((value) => (value ? 'kept' : 'forgotten')))].join();
      const found = [
        (await load).status,
        (await save).status === 'success' && ((await isAwaited) > start ? 'awaited' : 'finish'),
        kept(stateOf(vm, 'get').value, peek(vm, 'get')),
        kept(vm.list.results.entities.length),
        polls > pollsBefore ? 'go on' : 'stopped',
        isDisposerCalled ? 'called' : 'kept',
        (await outcomeOf(vm.get())).status.replace('success', 'run'),
      ];
      expect(found).to.eql(table.slice(2).map((row) => row[column]));
    });
  }
});
