import { expect } from 'chai';
import { cache, coalesce, invalidate, trackAsync } from 'underway';
import { takeStrays } from '../support/helpers';

describe('a cache with a key option', () => {
  const books = [1, 2].map((id) => ({ id, author: { id } }));
  const stacks = {
    'its own key': (fn) => cache(fn, { key: (book) => book.id }),
    'a key that cannot take an id': (fn) => cache(fn, { key: (book) => book.author.id }),
    'the key of a decorator above': (fn) => trackAsync(cache(fn), { key: (book) => book.id }),
  };
  for (const [name, stack] of Object.entries(stacks)) {
    for (const [what, given] of Object.entries({ 'the key': 1, 'the argument': books[0] })) {
      it(`is invalidated by ${what}, with ${name}`, async () => {
        const requests = [];
        const get = stack(async ({ id }) => requests.push(id));
        for (const book of books) await get(book);
        invalidate(get, given);
        for (const book of books) await get(book);
        expect(requests).to.eql([1, 2, 1]);
      });
    }
  }

  for (const [name, share] of Object.entries({ cache, coalesce })) {
    it(`@${name} warns once if the key is undefined for different arguments`, async () => {
      const get = share(async ({ id }) => id, { key: (book) => book.ID });
      await Promise.all([books[0], books[0]].map((book) => get(book)));
      expect(await takeStrays()).to.eql([]);
      await Promise.all([...books, ...books].map((book) => get(book)));
      const warnings = await takeStrays();
      expect(warnings).to.have.length(1);
      expect(warnings[0][0]).to.match(/the key of anonymous is undefined for different arguments/);
    });

    it(`@${name} does not warn of a key that ignores the arguments, or of an argument that is left out`, async () => {
      const [all, byGenre] = [() => undefined, (genre) => genre].map((key) => share(async () => 1, { key }));
      await Promise.all([all(1), all(2), byGenre(undefined, 1), byGenre(undefined, 2)]);
      expect(await takeStrays()).to.eql([]);
    });
  }
});
