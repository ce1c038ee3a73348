import { expect } from 'chai';
import { makeAutoObservable, observable, runInAction } from 'mobx';
import { optimistic } from 'underway';
import { delay, follow, takeStrays, tick, useClock } from '../support/helpers';

describe('a change of an array whose field gets another array', () => {
  useClock();
  const rows = (names, hasIds = true) => [...names].map((name) => (hasIds ? { id: name, name } : { name }));

  function open(hasIds = true) {
    class Shelf {
      books = rows('abc', hasIds);
      constructor() {
        makeAutoObservable(this);
      }
      get names() {
        return this.books.map(({ name }) => name).join('');
      }
      @optimistic({
        apply(change) {
          change.add(this.books, rows('D', hasIds)[0], 0);
          change.remove(this.books, this.books[2]);
        },
        confirm(change, saved) {
          change.add(this.books, saved);
        },
      })
      async edit(isRefused) {
        await delay(10);
        if (isRefused) throw new Error('refused');
        return rows('S', hasIds)[0];
      }
    }
    return new Shelf();
  }

  for (const [what, [replace, refused, accepted]] of Object.entries({
    'more rows': [(books, hasIds) => [...books, ...rows('xy', hasIds)], 'abcxy', 'Sacxy'],
    'more rows, with the removed one among them': [(books, hasIds) => [...books, ...rows('b', hasIds)], 'acb', 'Sacb'],
    'fewer rows': [(books) => books.filter(({ name }) => name !== 'a'), 'bc', 'Sc'],
    'a fresh load': [(_books, hasIds) => rows('abc', hasIds), 'abc', undefined],
  })) {
    for (const hasIds of [true, false]) {
      it(`ends in the new one: ${what}, ${hasIds ? 'with' : 'without'} ids`, async () => {
        const shelves = [open(hasIds), open(hasIds)];
        shelves.forEach((shelf, index) => {
          follow(shelf.edit(!index));
          runInAction(() => (shelf.books = replace(shelf.books, hasIds)));
        });
        await tick(10);
        expect(shelves.map(({ names }) => names)).to.eql([refused, accepted ?? (hasIds ? 'Sabc' : 'abcS')]);
      });
    }
  }

  it('knows copies of its rows by their ids', async () => {
    const shelf = open();
    follow(shelf.edit(true));
    runInAction(() => (shelf.books = shelf.books.map((book) => ({ ...book }))));
    await tick(10);
    expect(shelf.names).to.equal('abc');
  });

  it('knows the copy of a row when a second call adds that row to the new array', async () => {
    const [shelf, draft] = [observable({ books: rows('a') }), rows('D')[0]];
    const add = optimistic(() => delay(10).then(() => Promise.reject(new Error('refused'))), {
      apply: (change, { books }) => change.add(books, draft),
    });
    const names = () => shelf.books.map(({ name }) => name).join('');
    follow(add(shelf));
    runInAction(() => (shelf.books = shelf.books.map((book) => ({ ...book }))));
    follow(add(shelf));
    expect(names()).to.equal('aD');
    await tick(10);
    expect(names()).to.equal('a');
  });

  it('warns once, and leaves the new array alone, if that has nothing in common with the old', async () => {
    const shelf = open();
    for (const names of ['xyz', 'uvw']) {
      follow(shelf.edit(true));
      runInAction(() => (shelf.books = rows(names)));
      await tick(10);
      expect(shelf.names).to.equal(names);
    }
    expect((await takeStrays()).map(String))
      .to.have.length(1)
      .and.match(/Shelf.edit cannot tell whether an item/);
  });

  it('finds the field in an argument, or in a store that the instance holds', async () => {
    const [column, store] = [observable({ cards: ['a', 'b'] }), observable({ tags: new Set(['a', 'b']) })];
    const board = { store };
    board.move = optimistic(() => delay(10).then(() => Promise.reject(new Error('refused'))), {
      apply(change, from) {
        change.remove(from.cards, 'a');
        change.remove(this.store.tags, 'a');
      },
    });
    follow(board.move(column));
    runInAction(() => ([column.cards, store.tags] = [[...column.cards, 'c'], new Set([...store.tags, 'c'])]));
    await tick(10);
    expect([[...column.cards], [...store.tags]]).to.eql([
      ['a', 'b', 'c'],
      ['a', 'b', 'c'],
    ]);
  });
});
