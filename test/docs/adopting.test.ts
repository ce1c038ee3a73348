import { expect } from 'chai';
import { tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { makeApi } from '../support/search-api';
import { examples, load, textOf } from './examples';

const steps = examples.filter(({ file, code }) => file.startsWith('adopting') && code.includes('class BookStore'));

/** Searches for each text at once, with the store of a step and the newest caller up to it. */
async function search(step, ...texts) {
  const [api, log] = [makeApi(), []];
  const page = { showResults: () => log.push(`shown ${store.books}`), offerRetry: () => log.push('retry') };
  const surroundings = { api, page, toast: (error) => log.push(`toast ${error.message}`) };
  const { BookStore, onSearch } = Object.assign({}, ...steps.slice(0, step + 1).map(({ code }) => load(code, surroundings)));
  const store = new BookStore();
  const start = performance.now();
  const spinner = seen(() => `${store.isLoading} at ${performance.now() - start}`);
  for (const text of texts) onSearch(store, text);
  await tick(100);
  return { books: [...store.books], spinner: spinner.slice(1), log, signals: api.signals };
}

/** By their rows in the page's table. */
const faults = {
  'The first to end hides the spinner of the other': async (step) =>
    (await search(step, 'old 10', 'new 30')).spinner.join() !== 'true at 0,false at 30',
  'A slow old answer replaces the new one': async (step) => (await search(step, 'old 30', 'new 10')).books[0] !== 'new 10',
  'An old request fails, and the user gets a toast for it': async (step) =>
    (await search(step, 'fail 30', 'new 10')).log.some((line) => line.startsWith('toast')),
  'An old request runs to its end': async (step) => !(await search(step, 'old 30', 'new 10')).signals[0]?.aborted,
  'The results are shown once for each search': async (step) => (await search(step, 'old 30', 'new 10')).log.length > 1,
};

describe('the guide to adopting @once', () => {
  useClock();

  for (const [fault, shows] of Object.entries(faults)) {
    it(`has this fault up to the step that it says, and never again: ${fault}`, async () => {
      const cured = Number(textOf('docs/adopting.md').match(new RegExp(`\\| ${fault} \\| (\\d)`))[1]);
      const found = [];
      for (const step of steps.keys()) found.push(await shows(step));
      expect(found).to.eql([0, 1, 2, 3, 4].map((step) => step < cured));
    });
  }

  for (const step of steps.keys()) {
    it(`breaks nothing that worked, after step ${step}`, async () => {
      const spinner = ['true at 0', 'false at 10'];
      expect(await search(step, 'one 10')).to.deep.include({ books: ['one 10'], spinner, log: ['shown one 10'] });
      expect(await search(step, 'fail 10')).to.deep.include({ books: [], spinner, log: ['toast fail 10', 'retry'] });
      // No cancellation shows as an error, or as a success with nothing loaded.
      expect((await search(step, 'old 10', 'new 30')).log.filter((line) => !/^shown (old|new)/.test(line))).to.eql([]);
      const { log } = await search(step, 'old 10', 'fail 30');
      expect([log.filter((line) => line.startsWith('toast')), log.at(-1)]).to.eql([['toast fail 30'], 'retry']);
    });
  }
});
