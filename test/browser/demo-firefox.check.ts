import { expect } from 'chai';
import { addServer, addressOfPage, eventually, server, stored } from './demo';
import { ENTER, launchFirefox } from './firefox';

describe('the demo in Firefox', () => {
  let firefox, tab;
  const texts = (selector) =>
    tab.evaluate((selector) => [...document.querySelectorAll(selector)].map((each) => each.textContent), selector);
  const idle = () => eventually(() => texts('[aria-busy=true], .busy-bar, .spinner'), []);
  const unsent = async () => (await texts('.unsent'))[0];

  async function press(...names) {
    for (const name of names) await tab.click(name).then(idle);
  }

  before(async function () {
    this.timeout(180_000);
    firefox = await launchFirefox();
  });
  after(() => firefox?.close());
  beforeEach(async () => {
    addServer();
    tab = await firefox.openTab(await addressOfPage());
    await eventually(async () => (await texts('[aria-label=Books] li')).length, 6);
    await idle();
  });
  afterEach(() => expect(firefox.complaints.splice(0), 'the console').to.eql([]));

  it('searches, renames, pages, adds, stars, deletes and uploads', async () => {
    await press('Title or author');
    await tab.type(`dracul${ENTER}`);
    await eventually(() => texts('.title'), ['Dracula']);
    await tab.type(` II${ENTER}`);
    await eventually(() => texts('.success'), ['Saved.']);
    await press('Gothic', 'Load more', 'New book');
    await tab.type(`Vathek${ENTER}`);
    await eventually(() => stored('Vathek')?.genre, 'Gothic');
    await idle();
    await press('Favourite Vathek', 'Delete Carmilla', 'Upload four samples');
    const gothic = server.books.filter(({ genre }) => genre === 'Gothic');
    expect([gothic[0].isFavourite, gothic[1].title]).to.eql([true, 'Dracula II']);
    expect(await texts('[aria-label=Books] .grow')).to.eql(gothic.map(({ title, author }) => `${title} ${author}`));
    expect(await texts('.upload .hint')).to.eql(Array(4).fill('Done'));
    await tab.close();
  });

  it('takes a refused star back, holds one while offline, and sends it after a sign-out', async () => {
    server.settings.failureRate = 1;
    await tab.click('Favourite Armadale');
    await eventually(() => texts('.toasts li'), ['Could not star “Armadale”. The server is unavailable']);
    expect(await texts('[aria-label="Favourite Armadale"]')).to.eql(['☆']);
    server.settings.failureRate = 0;
    await press('Offline', 'Favourite Armadale', 'Sign out', 'Sign out now');
    expect(await unsent()).to.equal('Unsent: star “Armadale”.');
    await press('Offline', 'Sign in');
    await eventually(() => texts('[aria-label="Favourite Armadale"]'), ['★']);
    await tab.close();
  });

  describe('sends a note that has just been typed', () => {
    beforeEach(async () => {
      await press('Edit Armadale', 'Write a note');
      // No timer fires from here on, and the box is not told of a blur, so only hiding or closing the tab can end the debounce.
      await tab.evaluate(() => {
        window.setTimeout = () => 0;
        addEventListener('focusout', (event) => event.stopPropagation(), true);
      });
      await tab.type('Two men');
    });

    // Closing a visible tab with no `beforeunload` would not do: Firefox may stop its script in the middle of a listener.
    it('when the tab is hidden, as a phone does before it closes one', async () => {
      await tab.hide();
      await eventually(() => stored('Armadale').note, 'Two men');
      await tab.close();
    });

    it('when the tab is closed, after a prompt', async () => {
      expect(await tab.closeAndLeave()).to.equal('beforeunload');
      await eventually(() => stored('Armadale').note, 'Two men');
    });
  });
});
