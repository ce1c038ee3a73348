import { expect } from 'chai';
import {
  cache,
  cancel,
  command,
  debounce,
  dispose,
  flush,
  invalidate,
  isBusy,
  mustFinish,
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
import { delay, follow, tick, useClock } from '../support/helpers';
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

describe('a tree of owners', () => {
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
});
