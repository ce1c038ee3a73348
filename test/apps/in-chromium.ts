import { expect } from 'chai';
import { holdBack, launchChromium, openPage } from '../browser/browser';

let browser;
/** The page of the test that is running, and its errors and warnings. */
export let page, complaints;
export const button = (name) => page.getByRole('button', { name, exact: true });
export const text = (words) => page.getByText(words, { exact: true });
export const tripleClick = (name) => button(name).evaluate((element) => [1, 2, 3].forEach(() => element.click()));
export const idle = () => text('Busy').waitFor({ state: 'detached' });

before(async () => (browser = await launchChromium()));
after(() => browser?.close());

/** Gives each test of the suite a new page, whose console must stay clean. */
export function usePage() {
  beforeEach(async () => ({ page, complaints } = await openPage(browser)));
  afterEach(async () => {
    await page.close();
    expect(complaints, 'the console').to.eql([]);
  });
}

/** The checks of an app with a Save button, on the server that `start` gives. */
export function behavesInChromium(start, { searches = true } = {}) {
  let server;
  before(async () => (server = await start()));
  after(() => server?.close());
  usePage();
  beforeEach(async () => {
    await page.goto(server.url);
    await button('Save').waitFor();
    await idle();
  });

  it('saves once for a triple click, with a spinner that comes and goes', async () => {
    const release = await holdBack(page, /save/);
    await tripleClick('Save');
    await text('Busy').waitFor();
    expect(await button('Save').isDisabled()).to.equal(true);
    release();
    await idle();
    expect([server.books.counts.save.requests, await button('Save').isDisabled()]).to.eql([1, false]);
  });

  if (!searches) return;
  it('aborts a superseded search', async () => {
    await page.getByRole('textbox').first().fill('m');
    await server.books.until('search', ({ open }) => open > 0);
    await page.getByRole('textbox').first().fill('dracula');
    await server.books.until('search', ({ aborted }) => aborted === 1);
    await idle();
    expect(await page.getByRole('listitem').allTextContents()).to.eql(['Dracula']);
  });
}
