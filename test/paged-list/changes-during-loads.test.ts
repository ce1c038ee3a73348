import { expect } from 'chai';
import { optimistic, PagedList } from 'underway';
import { delay, tick, useClock } from '../support/helpers';
import { idsIn, load, rowsOf, serve, settle } from '../support/list-server';

describe('a list, once all is quiet, has the rows and the order of the server', () => {
  useClock();
  let list, server;
  beforeEach(() => ([list, server] = [new PagedList({ id: 'id' }), serve(9)]));
  const first = (row) => (rows) => [row, ...rows.filter(({ id }) => id !== row.id)];
  const expectServersRows = () =>
    expect(list.results.entities).to.eql(server.rows.slice(0, Math.max(5, list.results.entities.length)));

  for (const [what, push, readAt] of [
    ['a new row', () => ((server.rows = first({ id: 10 })(server.rows)), list.insert({ id: 10 })), [8, 2]],
    ['a moved row', () => ((server.rows = first({ id: 6 })(server.rows)), list.insert({ id: 6 }, 0)), [8, 2]],
    ['a deletion', () => (server.delete(1), list.remove(1)), [2, 8]],
  ]) {
    it(`after ${what} was pushed between the two pages of a refresh`, async () => {
      let waits = [0, 0];
      await list.start(3, true, (page, size) =>
        waits[page - 1]
          ? delay(waits[page - 1]).then(() => server.fetch(page, size))
          : { entities: server.rows.slice(3 * page - 3, 3 * page), total: 9 },
      );
      await list.getNextPage();
      waits = readAt;
      list.refresh();
      await tick(5);
      push();
      await tick(100);
      expectServersRows();
    });
  }

  it('and refreshes only once under a busy socket, if that has left no gap', async () => {
    await load(list, server, 2);
    let id = 10;
    const socket = setInterval(() => ((server.rows = first({ id })(server.rows)), list.insert({ id: id++ })), 7);
    list.refresh();
    await tick(100);
    clearInterval(socket);
    await tick(100);
    expect(server.asked).to.eql([1, 2]);
    expectServersRows();
  });

  for (const id of [3, 10]) {
    it(`after row ${id} was pushed to the top during an optimistic move`, async () => {
      await load(list, server, 2);
      const move = optimistic(() => ((server.rows = first({ id: 2 })(server.rows)), delay(20)), {
        apply: (change) => change(list, first({ id: 2 })),
      });
      move();
      server.rows = first({ id })(server.rows);
      list.insert({ id }, 0);
      await tick(100);
      expectServersRows();
    });
  }

  for (const how of ['confirm', 'its body']) {
    it(`after an older write has succeeded later than a newer one, whose answer lacked it and was stored by ${how}`, async () => {
      await load(list, server, 2);
      const patch = (fields) => (rows) => rows.map((row) => (row.id === 2 ? { ...row, ...fields } : row));
      const send = (fields, ms) => delay(ms).then(() => (server.rows = patch(fields)(server.rows))[1]);
      const apply = (change, fields) => change(list, patch(fields));
      const confirm = (change, saved) => change(list, (rows) => rows.map((row) => (row.id === 2 ? saved : row)));
      const storing = function* (fields, ms) {
        list.insert(yield send(fields, ms));
      };
      optimistic(send, { apply })({ isApproved: true }, 20);
      (how === 'confirm' ? optimistic(send, { apply, confirm }) : optimistic(storing, { apply }))({ title: 'new' }, 10);
      await tick(100);
      expectServersRows();
    });
  }

  it('after a failed refresh of all pages, and a click on "Try again"', async () => {
    await load(list, server, 3);
    server.rows = rowsOf(11, 12, 13, 14, 15, 16, 17, 18, 19);
    server.failing = true;
    await settle(list.refresh());
    server.failing = false;
    await settle(list.getNextPage());
    expect([list.state.errored, idsIn(list)[0]]).to.eql([false, 11]);
    expectServersRows();
  });
});
