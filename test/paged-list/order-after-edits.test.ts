import { expect } from 'chai';
import { optimistic, PagedList } from 'underway';
import { delay, tick, useClock } from '../support/helpers';
import { idsIn, rowsOf } from '../support/list-server';

describe("a list's order after an edit", () => {
  useClock();
  let server, list;
  const pagings = {
    numbers: (page, size) => ({ entities: rowsOf(...server.slice((page - 1) * size, page * size)), total: server.length }),
    cursors(_page, size, _signal, after) {
      const from = server.indexOf(after) + 1;
      const some = server.slice(from, from + size);
      return { entities: rowsOf(...some), nextCursor: from + size < server.length ? some.at(-1) : null };
    },
  };
  function start(rows, answer, perPage = 2) {
    [server, list] = [rows, new PagedList({ id: 'id' })];
    list.start(perPage, true, (...args) => delay(10).then(() => answer(...args)));
  }
  async function loadAll() {
    while (list.canLoadMore) await Promise.all([list.getNextPage(), tick(100)]);
  }

  it("keeps the server's order when the page in flight has an inserted row already", async () => {
    start([3, 2, 1], pagings.numbers, 5);
    list.insert({ id: 2 });
    await tick(10);
    list.insert({ id: 3 });
    expect(idsIn(list)).to.eql([3, 2, 1]);
  });

  it('puts a row that a page brings when it is loaded again in front of the rows that follow it there', async () => {
    start([8, 7, 6, 5, 4], pagings.numbers, 3);
    await tick(10);
    list.remove(8);
    list.insert({ id: 9 });
    server = [10, 9, 7, 6, 5, 4];
    await loadAll();
    expect(idsIn(list)).to.eql(server);
  });

  const toEnd = (id) => (rows) => [...rows.filter((row) => row.id !== id), { id }];
  for (const [paging, answer] of Object.entries(pagings)) {
    for (const [how, putLast] of Object.entries({
      insert: (id) => list.insert({ id }, list.results.entities.length),
      '@optimistic': (id) => optimistic(async () => {}, { apply: (change) => change(list, toEnd(id)) })(),
    })) {
      for (const [what, id, after] of [
        ['a new last row', 6, [1, 2, 3, 4, 5, 6]],
        ['a new row that comes right after the loaded ones', 6, [1, 2, 6, 3, 4, 5]],
        // With cursors, no page is fetched again, so nothing tells a move to the very end from one within the loaded rows.
        ...(paging === 'numbers'
          ? [
              ['a row that has moved to the end', 1, [2, 3, 4, 5, 1]],
              ['a row that has moved by one', 1, [2, 1, 3, 4, 5]],
            ]
          : []),
      ]) {
        it(`puts later pages in their place around ${what}, by ${how}, with ${paging}`, async () => {
          start([1, 2, 3, 4, 5], answer);
          await tick(10);
          server = after;
          await putLast(id);
          await loadAll();
          expect(idsIn(list)).to.eql(after);
        });
      }
    }
  }
});
