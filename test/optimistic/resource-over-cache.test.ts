import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { cache, peek, prime, resource } from 'underway';
import { tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { fetchRows, loads, useRowServer, withRow, writer } from './row-server';

describe('a write to a resource', () => {
  useClock();
  useRowServer();
  const distinct = (values) => values.filter((value, index) => value && value !== values[index - 1]);

  describe('over a cache', () => {
    let id, get, rows, add;
    beforeEach(async () => {
      id = observable.box(1);
      get = cache((_id) => fetchRows(), { staleAfter: 100 });
      rows = resource(
        () => id.get(),
        (input) => get(input),
      );
      autorun(() => rows.value);
      add = writer({
        apply: (change, { row }) => change(rows, withRow(row)),
        confirm: (change, row) => change(rows, withRow(row)),
      });
      await tick(10);
    });
    const choose = (next) => (runInAction(() => id.set(next)), tick(10));

    it('belongs to the input of its moment, as its confirm does', async () => {
      add({ row: 'temp' });
      await choose(2);
      expect(rows.value).to.eql(['a', 'b']);
      await choose(1);
      expect(rows.value).to.eql(['a', 'b', 'temp']);
    });

    it('is not undone by the entry of this input, or of another', async () => {
      await choose(2);
      await Promise.all([add({ row: 'c' }), tick(50)]);
      expect([peek(get, 2), loads.length]).to.eql([undefined, 2]);
      for (const next of [1, 2]) {
        await choose(next);
        expect(rows.value).to.eql(['a', 'b', 'c']);
      }
    });

    it('is not undone by a refresh that read the server before it', async () => {
      await tick(100);
      const shown = seen(() => rows.value.join());
      get(1);
      add({ row: 'c', ms: 6 });
      await tick(100);
      expect(distinct(shown)).to.eql(['a,b', 'a,b,c']);
    });

    it("keeps an entry that is primed with the server's answer", async () => {
      add({ row: 'c' });
      await tick(20);
      prime(get, [1], ['c', 'b', 'a']);
      await tick(100);
      expect([rows.value, peek(get, 1), loads]).to.eql([['c', 'b', 'a'], ['c', 'b', 'a'], [0]]);
    });
  });
});
