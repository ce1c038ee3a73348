import { expect } from 'chai';
import { settings } from './cases';
import { lint } from './lint';

describe("the lint rules and a team's own decorators @once", () => {
  for (const [underway, message] of [
    ['busy', 'settings.underway must be an object'],
    [{ decorator: {} }, 'settings.underway has no option "decorator"'],
    [{ decorators: ['busy'] }, 'settings.underway.decorators must be an object'],
    [{ decorators: { busy: 'trackAsync' } }, 'settings.underway.decorators.busy must be an array'],
    [{ decorators: { busy: ['latestonly'] } }, 'settings.underway.decorators.busy has "latestonly", which is none of'],
  ]) {
    it(`refuse the settings ${JSON.stringify(underway)}`, () => {
      expect(() => lint('', { settings: { underway } })).to.throw(TypeError, message);
    });
  }

  const suggestionsFor = (code) => lint(code, { settings }).map(({ suggestions = [] }) => suggestions.length);

  it('do not guess which entry to import from', () => {
    const store = 'class Vm { @newest async search() { this.books = await api.search(); } }';
    expect(suggestionsFor(store)).to.eql([0]);
    expect(suggestionsFor(`import type { Command } from 'underway'; ${store}`)).to.eql([0]);
    expect(suggestionsFor(`import { own } from 'underway/core'; ${store}`)).to.eql([1]);
    expect(suggestionsFor(`const { own } = require('underway/core'); ${store}`)).to.eql([1]);
  });

  it('do not add a key to a decorator that other members may share', () => {
    const code = `import { debounce, queueLatest } from 'underway'; const soon = debounce(5), last = queueLatest();
      class Vm { @soon async save(id) { f(); } @last async put(id) { f(); } }`;
    expect(suggestionsFor(code)).to.eql([0, 0]);
  });
});
