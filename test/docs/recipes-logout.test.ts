import { expect } from 'chai';
import { autorun } from 'mobx';
import * as underway from 'underway';
import { cache, isBusy, mustFinish, outcomeOf, own, PagedList, peek, poll, resource, stateOf, trackAsync } from 'underway';
import { tick, useClock } from '../support/helpers';
import { textOf } from './examples';
import { turn, until, useWorld } from './recipe-kit';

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
      const clicks = [root.logOut(), root.logOut()];
      const save = await request('note last');
      await until(job.isAborted);
      save.answer(null, status);
      await Promise.all(clicks);
      expect([save.token, world.toasts]).to.eql(['ann', status === 200 ? [] : ['HTTP 500']]);
      expect([root.token, root.books.results.entities, profile.value, isBusy(root)]).to.eql([undefined, [], undefined, false]);
      expect(world.sent).to.have.length(4);

      root.logIn('bob');
      for (const name of ['page 1', 'book 1', 'job']) expect((await request(name)).token).to.equal('bob');
      await underway.dispose(root);
    });
  }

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
