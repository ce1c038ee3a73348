import { expect } from 'chai';
import { renderToStaticMarkup } from 'react-dom/server';
import { example, until, useReact } from './recipe-kit';

describe('the guide to testing @once', function () {
  this.timeout(60_000);

  /** The exports of an example, and the one test that it declares, if any. Its imports of './note' get the manual's autosave. */
  function open(heading, edit?, index = 0) {
    let test;
    const surroundings = { api: { search() {} }, toast() {}, it: (_title, body) => (test = body), afterEach() {} };
    const note = example('writes', 'An autosave', surroundings);
    const load = (name) => (name === './note' ? note : require(name));
    return { ...example('testing', heading, { ...surroundings, require: load }, index, edit), test };
  }

  it('has a test of a view-model that passes', () => open('A view-model').test());

  describe('in a page', () => {
    useReact();
    const { IS_REACT_ACT_ENVIRONMENT } = globalThis;
    beforeEach(() => (globalThis.IS_REACT_ACT_ENVIRONMENT = true));
    afterEach(() => Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT }));

    it('has a test of a component that passes', () => open('A component').test());
  });

  it('has a story that shows a save in flight', () => {
    expect(renderToStaticMarkup(open('A story').Saving.render())).to.equal('<textarea aria-busy="true">Hello</textarea>');
  });

  describe('for a page that loads on mount', () => {
    const render = useReact();

    for (const [name, text] of Object.entries({
      Loading: 'pending: 0 books',
      Loaded: 'success: 1 books',
      Failed: 'error: 0 books',
    })) {
      it(`has a story that shows "${text}"`, async () => {
        const story = open('A story', undefined, 1)[name];
        const undo = story.beforeEach();
        const page = render(story.render());
        await until(() => page.textContent === text).finally(undo);
      });
    }
  });

  it('has a test of every order that passes, and that finds the race in a body which does not stop', async () => {
    await open('Every order of the answers').test();
    const { test } = open('Every order of the answers', (code) => code.replace('@stoppable() ', ''));
    expect(await test().catch(({ message }) => message)).to.include('Property failed');
  });
});
