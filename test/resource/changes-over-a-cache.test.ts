import { expect } from 'chai';
import { autorun } from 'mobx';
import { cache, optimistic, resource } from 'underway';
import { delay, tick, useClock } from '../support/helpers';

describe('a resource over a cache', () => {
  useClock();
  let server, requests;
  beforeEach(() => ([server, requests] = [{ title: 'old', stars: 0 }, 0]));

  const fetchBook = (_id) => delay(10, (requests++, { ...server }));
  const starred = (book) => ({ ...book, stars: 1 });
  function open(load) {
    const book = resource(() => 1, load);
    return Object.assign(book, { close: autorun(() => book.value) });
  }
  const changes = {
    'a push': (book) => book.update(starred),
    'a write': (book) => optimistic(() => delay(2), { apply: (change) => change(book, starred) })(),
  };

  for (const [name, star] of Object.entries(changes)) {
    for (const [how, shape] of [
      ['as it is', (book) => book],
      ['as a copy', (book) => ({ ...book })],
    ]) {
      it(`loads again if ${name} has spoilt the refresh of a stale entry, which the loader returns ${how}`, async () => {
        const get = cache(fetchBook, { staleAfter: 100 });
        get(1);
        await tick(200);
        server.title = 'new';
        const book = open(async (id) => shape(await get(id)));
        await tick(1);
        server.stars = 1;
        star(book);
        await tick(50);
        expect([book.value, requests]).to.eql([{ title: 'new', stars: 1 }, 3]);
      });
    }

    it(`shows ${name} on a later visit, when the loader makes its own value of the input's entry`, async () => {
      let settingsLoads = 0;
      const [get, getSettings] = [cache(fetchBook), cache(async () => ({ version: ++settingsLoads }))];
      const load = async (id) => Object.assign({}, ...(await Promise.all([get(id), getSettings()])));
      const first = open(load);
      await tick(20);
      server.stars = 1;
      star(first);
      await tick(20);
      first.close();
      const second = open(load);
      await tick(20);
      expect(second.value).to.eql({ title: 'old', stars: 1, version: 1 });
    });
  }
});
