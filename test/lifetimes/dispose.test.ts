import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import {
  cache,
  currentRun,
  debounce,
  dispose,
  isBusy,
  mustFinish,
  outcomeOf,
  own,
  stateOf,
  trackAsync,
  whenIdle,
} from 'underway';
import { catchReports, delay, follow, tick, useClock } from '../support/helpers';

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
