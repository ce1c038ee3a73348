import { expect } from 'chai';
import { cancel, coalesce, currentRun, latestOnly, optimistic } from 'underway';
import { delay, tick, useClock } from '../support/helpers';

describe('change.affects', () => {
  useClock();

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
