import { expect } from 'chai';
import { button, describeDemo, eventually, focused, hold, idle, input, page, panel, press, refuse, stored } from './demo';

describeDemo('search', () => {
  const box = () => page.getByRole('combobox');
  const options = () => panel('Search').getByRole('option').allTextContents();

  it('never lets a slow old search replace a newer one', async () => {
    // With no signal the old answer really arrives, as it does from an API that cannot abort.
    await page.evaluate(() => {
      const { fetch } = window;
      window.fetch = async (url, options) => {
        const response = await fetch(url, { ...options, signal: undefined });
        const answer = await response.json();
        if (url.endsWith('=m')) setTimeout(() => (window.hasArrived = true));
        return { ok: response.ok, json: async () => answer };
      };
    });
    const release = await hold(/search\?text=m$/);
    await Promise.all([page.waitForRequest(/text=m$/), box().fill('m')]);
    await box().fill('dracula');
    await idle();
    release();
    await page.waitForFunction(() => window.hasArrived);
    expect(await options()).to.eql(['Dracula Bram Stoker']);
  });

  it('can be used by keyboard, from a search to a save', async () => {
    await box().fill('silas');
    await idle();
    for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
    await eventually(focused, 'title');
    await idle();
    for (const key of ['End', '!', 'Enter']) await page.keyboard.press(key);
    await page.getByText('Saved.').waitFor();
    expect(stored('Uncle Silas!')).to.include({ author: 'Sheridan Le Fanu' });
  });

  it('counts the matches that it does not show, and minds neither spaces nor accents', async () => {
    await box().fill('the');
    await panel('Search').getByText('5 of 26 matches').waitFor();
    await box().fill(' emma');
    await eventually(options, ['Emma Jane Austen']);
    await box().fill('bronte');
    await eventually(options, ['Jane Eyre Charlotte Brontë', 'Wuthering Heights Emily Brontë']);
  });

  it("picks the new text's row when Enter is pressed during a search", async () => {
    await box().fill('emma');
    await idle();
    await page.keyboard.press('ArrowDown');
    const release = await hold(/search/);
    await box().fill('dracula');
    await page.keyboard.press('Enter');
    release();
    await eventually(() => input('Title').inputValue(), 'Dracula');
  });

  for (const [what, goOn, cursor] of [
    ['types on', () => page.keyboard.type('a'), 'Title or author'],
    ['goes to another input', () => input('New book').focus(), 'New book'],
  ])
    it(`picks nothing if the user ${what} after Enter`, async () => {
      const release = await hold(/search/);
      await box().fill('dracul');
      await page.keyboard.press('Enter');
      await goOn();
      release();
      await eventually(options, ['Dracula Bram Stoker']);
      await idle();
      expect([await focused(), await input('Title').count()]).to.eql([cursor, 0]);
    });

  it('recovers from a failure on Retry', async () => {
    const mend = await refuse(/search/);
    await box().fill('emma');
    await button('Retry').waitFor();
    await mend();
    await press('Retry');
    await eventually(options, ['Emma Jane Austen']);
    expect(await focused()).to.match(/^SECTION Search/);
  });
});
