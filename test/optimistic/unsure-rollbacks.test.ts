import { expect } from 'chai';
import { observable, runInAction } from 'mobx';
import { latestOnly, optimistic, reset } from 'underway';
import { delay, follow, takeStrays, tick, useClock } from '../support/helpers';

const kinds = {
  array: { of: (rows) => [...rows], add: (books, row) => books.push(row) },
  Set: { of: (rows) => new Set(rows), add: (books, row) => books.add(row) },
  Map: { of: (rows) => new Map(rows.map((row) => [row.id, row])), add: (books, row) => books.set(row.id, row) },
};

for (const [kind, { of, add }] of Object.entries(kinds)) {
  for (const isMobx of [true, false]) {
    describe(`a refused write, after the app has replaced the rows of ${isMobx ? 'a MobX' : 'a plain'} ${kind}`, () => {
      useClock();
      const fetched = (ids) => [...ids].map((id) => ({ id, isRead: false }));
      const copies = (rows) => rows.map((row) => ({ ...row }));
      const keyOf = (row) => (kind === 'Map' ? row.id : row);
      let shelf;
      const rows = () => [...shelf.books.values()];
      const ids = () => rows().reduce((text, { id }) => text + id, '');
      const warnings = async () => (await takeStrays()).map(String);
      const assign = (next) => runInAction(() => (shelf.books = of(next)));
      function refill(next) {
        runInAction(() => {
          // In MobX 5.15.0, a Map's `replace` keeps the old order of its keys.
          if (process.env.MOBX === 'mobx5-lowest' && kind === 'Map') shelf.books.clear();
          if (isMobx) return shelf.books.replace(of(next));
          if (kind === 'array') shelf.books.length = 0;
          else shelf.books.clear();
          for (const row of next) add(shelf.books, row);
        });
      }

      /** Opens a shelf, and starts a write of its first book that is refused after 10 ms. */
      function start(first, apply) {
        shelf = (isMobx ? observable : Object)({ books: of(fetched(first)) });
        const write = optimistic(() => delay(10).then(() => Promise.reject(new Error('refused'))), {
          apply: (change) => apply(change, rows()[0]),
        });
        follow(write(shelf));
        return write;
      }
      const remove = (change, row) => change.remove(shelf.books, keyOf(row));
      const markRead = (change, row) => change(row, { isRead: true });

      for (const [how, replace] of Object.entries({ assigned: assign, refilled: refill })) {
        for (const other of ['bxy', 'bcx', 'b', 'xy']) {
          it(`keeps a removed book off another shelf, and warns: ${how} with ${other}`, async () => {
            start('abc', remove);
            replace(fetched(other));
            await tick(10);
            expect(ids()).to.equal(other);
            expect(await warnings()).to.match(/cannot tell whether an item/);
          });
        }

        it(`warns if the other shelf shares the very same object: ${how}`, async () => {
          start('abc', remove);
          replace([rows()[0], ...fetched('x')]);
          await tick(10);
          // A refill cannot be told from removing c and adding x.
          expect(ids()).to.equal(how === 'assigned' ? 'bx' : 'abx');
          expect(await warnings()).to.match(/cannot tell whether an item/);
        });

        for (const [what, [next, expected]] of Object.entries({
          'copies of the same books': [copies, 'abc'],
          'more books': [(old) => [...old, ...fetched('x')], 'abcx'],
          'fewer books': [(old) => old.slice(1), 'ac'],
          'a load that has the book': [() => fetched('xab'), 'xab'],
        })) {
          it(`has the removed book back, with no warning: ${how} with ${what}`, async () => {
            start('abc', remove);
            replace(next(rows()));
            await tick(10);
            expect([ids(), await warnings()]).to.eql([expected, []]);
          });
        }

        it(`warns that a copy of a patched row keeps the refused value: ${how}`, async () => {
          start('abc', markRead);
          replace(copies(rows()));
          await tick(10);
          expect(await warnings()).to.match(/cannot roll back 'isRead'/);
        });

        for (const [what, next] of Object.entries({ 'the same rows': (old) => old, 'a load': () => fetched('abc') })) {
          it(`has a patch gone, with no warning: ${how} with ${what}`, async () => {
            start('abc', markRead);
            replace(next(rows()));
            await tick(10);
            expect([rows()[0].isRead, await warnings()]).to.eql([false, []]);
          });
        }
      }

      it('warns if a second write has patched the copy, whose rollback would bring the refused value back', async () => {
        start('abc', markRead);
        assign(copies(rows()));
        optimistic(() => delay(20), { apply: (change) => change(rows()[0], { isRead: 'twice' }) })();
        await tick(20);
        expect(await warnings()).to.match(/cannot roll back 'isRead'/);
      });

      it('does not warn if a later load has brought the removed book', async () => {
        start('abc', remove);
        assign(fetched('bx'));
        optimistic(() => {}, { apply: (change) => change.remove(shelf.books, 'nothing') })(shelf);
        assign(fetched('abc'));
        await tick(10);
        expect([ids(), await warnings()]).to.eql(['abc', []]);
      });

      for (const affects of [false, true]) {
        it(`warns of the only book, after a copy of the empty shelf${affects ? ', if no load is to be repeated' : ''}`, async () => {
          const load = latestOnly(() => {});
          start('a', (change, row) => (remove(change, row), affects && change.affects(load)));
          assign(rows());
          await tick(10);
          expect(await warnings()).to.match(/cannot tell whether an item/);
        });
      }

      it('does not warn if the load that brought the rows is repeated', async () => {
        const load = latestOnly(() => void assign(fetched('bx')));
        start('abc', (change, row) => (remove(change, row), change.affects(load)));
        load();
        await tick(10);
        expect([ids(), await warnings()]).to.eql(['bx', []]);
      });

      it('does not warn after a reset', async () => {
        const write = start('abc', remove);
        assign([]);
        reset(write);
        await tick(10);
        expect([ids(), await warnings()]).to.eql(['', []]);
      });
    });
  }
}
