import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import {
  cache,
  cancel,
  command,
  currentRun,
  debounce,
  dispose,
  flush,
  invalidate,
  isBusy,
  mustFinish,
  outcomeOf,
  own,
  PagedList,
  progressGroup,
  reset,
  stateOf,
  subscribe,
  trackAsync,
  trackAsyncNested,
  trackFields,
  whenIdle,
} from 'underway';
import { catchReports, delay, follow, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

class Store {
  loads = 0;
  log = [];
  @trackAsync() @cache() load(ms = 10) {
    return delay(ms, ++this.loads);
  }
  @debounce(1000) async type() {
    this.log.push('typed');
  }
  @mustFinish() @debounce(1000) async save(then?) {
    await delay(10);
    await then?.();
    this.log.push('saved');
  }
}

describe('lifetimes', () => {
  useClock();
  let app, page, row;
  beforeEach(() => {
    app = {};
    page = own(app, new Store());
    row = own(page, new Store());
  });

  describe('own', () => {
    it('makes a parent busy, observably, while anything beneath it is', async () => {
      const flags = seen(() => isBusy(app));
      Promise.all([row.load(10), page.load(20)]);
      await tick(10);
      expect([isBusy(app), isBusy(page), isBusy(row)]).to.eql([true, true, false]);
      await tick(10);
      const late = new Store();
      late.load();
      own(row, late);
      expect(isBusy(page, 'load')).to.equal(false);
      await tick(10);
      expect(flags).to.eql([false, true, false, true, false]);
    });

    it('takes a command, a list, a progress group and a wrapped function', () => {
      const starts = [
        () =>
          own(
            app,
            command(() => delay(10)),
          ).execute(),
        () => own(app, new PagedList()).start(1, true, () => delay(10)),
        () => own(app, progressGroup())(() => {}),
        () =>
          own(
            app,
            trackAsync(() => delay(10)),
          )(),
      ];
      for (const start of starts) {
        start();
        expect(isBusy(app)).to.equal(true);
        cancel(app);
        expect(isBusy(app)).to.equal(false);
      }
    });

    it('lets invalidate, reset and flush reach all beneath', async () => {
      const load = () => Promise.all([row.load(), tick(10)]);
      await load();
      invalidate(app);
      await load();
      reset(app);
      expect(stateOf(row, 'load').status).to.equal('idle');
      await load();
      row.type();
      await flush(app);
      expect([row.loads, row.log]).to.eql([3, ['typed']]);
    });

    it('leaves the children alone when a member is named', () => {
      row.load();
      cancel(page, 'load');
      reset(page, 'load');
      expect(isBusy(row)).to.equal(true);
    });

    it('is idle only when the cancelled bodies beneath it have ended', async () => {
      row.load();
      cancel(app);
      const idle = follow(whenIdle(app));
      await tick(9);
      expect(idle.status).to.equal('pending');
      await tick(1);
      expect(idle.status).to.equal('fulfilled');
    });

    it("gives a parent's listeners each event once, and its hooks only its own counts", async () => {
      const [events, ends] = [[], []];
      class Editor {
        @trackAsyncNested({ onExecutionEnd: (_vm, _name, ...counts) => ends.push(counts) }) save = command(async () => {});
      }
      const editor = own(app, new Editor());
      trackFields(editor);
      own(editor, editor.save);
      own(editor, new Store()).load();
      subscribe(app, ({ type, target }) => events.push([type, target === editor]));
      await editor.save.execute();
      expect([events, ends]).to.eql([
        [
          ['call', true],
          ['start', true],
          ['success', true],
        ],
        [[0, false]],
      ]);
    });

    it('works in a tree of any depth', async () => {
      let leaf = row;
      for (let depth = 0; depth < 20_000; depth++) leaf = own(leaf, {});
      own(leaf, new Store()).load();
      expect(isBusy(app)).to.equal(true);
      await dispose(page);
      expect(isBusy(app)).to.equal(false);
    });

    for (const [misuse, message] of [
      [() => own(app, row), 'own: the child has another parent already'],
      [() => own(row, app), 'own: a target cannot own itself, or one of its owners'],
      [() => ((lone) => own(lone, lone))({}), 'own: a target cannot own itself'],
      [() => own(app, undefined), 'own: the child must be a target or a disposer, not undefined'],
      [() => own(undefined, {}), 'own: the target must be an object'],
      [() => own(app, { unsubscribe() {} }), 'own: a promise or subscription is no target'],
      [() => own(app, Promise.resolve()), 'own: a promise or subscription is no target'],
      [
        () =>
          own(
            trackAsync(async () => {}),
            {},
          ),
        'own: a wrapped function stands for one member',
      ],
    ]) {
      it(message, () => expect(misuse).to.throw(TypeError, message));
    }

    it('counts a child once that it is given twice', async () => {
      row.load();
      own(page, row);
      await tick(10);
      expect(isBusy(app)).to.equal(false);
    });
  });

  describe('dispose', () => {
    it('cancels, calls the disposers of children first, leaves its parent, and refuses calls at once', async () => {
      const [box, log] = [observable.box(0), []];
      own(
        page,
        autorun(() => log.push(box.get())),
      );
      own(page, () => log.push('first of the page'));
      own(page, () => log.push('second of the page'));
      own(row, () => log.push('of the row'));
      const call = row.load();
      const disposal = dispose(page);
      runInAction(() => box.set(1));
      const outcomes = await Promise.all([call, row.load(), page.type()].map(outcomeOf));
      await Promise.all([disposal, dispose(page), dispose(row), whenIdle(app)]);
      expect(outcomes).to.eql(Array(3).fill({ status: 'cancelled', reason: 'cancelled' }));
      expect([log, row.loads]).to.eql([[0, 'of the row', 'second of the page', 'first of the page'], 1]);
    });

    it('leaves the parent idle, although a call that must finish goes on', async () => {
      row.save();
      await tick();
      dispose(row);
      expect([isBusy(row), isBusy(page), isBusy(app)]).to.eql([true, false, false]);
      const idle = follow(whenIdle(app));
      await tick(9);
      expect(idle.status).to.equal('pending');
      await tick(1);
      expect(idle.status).to.equal('fulfilled');
    });

    it('spares the parent and the siblings', async () => {
      const sibling = own(page, new Store());
      Promise.all([sibling.load(), row.load(50)]);
      await dispose(row);
      expect(isBusy(app)).to.equal(true);
      await tick(10);
      page.load();
      expect([stateOf(sibling, 'load').value, isBusy(app)]).to.eql([1, true]);
    });

    it('resolves when the calls that must finish have ended, and takes calls until then', async () => {
      row.save(() => page.load());
      const disposal = follow(dispose(app));
      await tick(5);
      const stray = outcomeOf(row.load(1000));
      page.save();
      await tick(14);
      expect(disposal.status).to.equal('pending');
      await tick(11);
      expect([disposal.status, row.log, page.log, page.loads, (await stray).status]).to.eql([
        'fulfilled',
        ['saved'],
        ['saved'],
        1,
        'cancelled',
      ]);
      const reports = catchReports();
      expect((await outcomeOf(row.save())).status).to.equal('cancelled');
      expect(reports.map(String)).to.eql(['Error: Store.save must finish, but was called after its target was disposed']);
    });

    it('lets a disposer make a last call that must finish', async () => {
      own(page, () => void page.save());
      const disposal = dispose(page);
      await tick(10);
      await disposal;
      expect(page.log).to.eql(['saved']);
    });

    it('disposes at once what a disposed parent is given', async () => {
      await dispose(page);
      const [late, log] = [own(page, new Store()), []];
      own(page, () => log.push('called'));
      late.load();
      expect([late.loads, log]).to.eql([0, ['called']]);
    });

    it('reports a disposer that throws, and goes on', async () => {
      const [reports, log] = [catchReports(), []];
      own(page, () => log.push('called'));
      own(page, () => JSON.parse(''));
      await dispose(page);
      expect([reports.length, log]).to.eql([1, ['called']]);
    });

    it('takes a wrapped function, and refuses the calls of a wrapper around it', async () => {
      const signals = [];
      const inner = trackAsync(() => (signals.push(currentRun().signal), delay(10)));
      inner();
      await dispose(inner);
      await trackAsync(inner)();
      expect(signals.map((signal) => signal.aborted)).to.eql([true]);
    });
  });
});
