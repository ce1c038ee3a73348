import { expect } from 'chai';
import { join } from 'node:path';
import { holdBack, launch, openPage } from './browser';

describe('the demo in Chromium', () => {
  let demo, page, complaints, requests;
  const panel = (name) => page.getByRole('region', { name });
  const button = (name) => page.getByRole('button', { name, exact: true });
  const books = () => page.getByRole('list', { name: 'Books' }).getByRole('listitem');
  const options = () => panel('Search').getByRole('option');
  const idle = () => page.waitForFunction(() => !document.querySelector('[aria-busy=true], .busy-bar, .spinner'));
  /** With SCREENSHOTS set to a folder, pictures are saved there. */
  const shoot = (name, what = page) =>
    process.env.SCREENSHOTS && what.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });

  async function set(slider, value) {
    await page.getByLabel(slider).fill(String(value));
    await idle();
  }

  async function press(name) {
    await button(name).click();
    await idle();
  }

  /** The browser itself logs each 503, and no page can stop it. */
  const forgive503 = () => (complaints = complaints.filter((text) => !/^Failed to load resource.*503/.test(text)));
  const toasts = () => page.getByRole('list', { name: 'Notifications' }).getByRole('listitem');
  const hold = (pattern) => holdBack(page, pattern);

  before(async () => (demo = await launch()));
  after(() => demo?.close());
  beforeEach(async () => {
    ({ page, complaints, requests } = await openPage(demo.browser));
    await page.goto(demo.url);
    await set('Latency', 50);
  });
  afterEach(async () => {
    await page.close();
    expect(complaints, 'the console').to.eql([]);
  });

  it('never lets a slow old search replace a newer one', async () => {
    // With no signal the old answer really arrives, as it does from an API that cannot abort.
    await page.evaluate(() => {
      const { fetch } = window;
      window.fetch = (url, options) => fetch(url, { ...options, signal: undefined });
    });
    const release = await hold(/search\?text=m$/);
    await Promise.all([page.waitForRequest(/text=m$/), page.getByRole('combobox').fill('m')]);
    await page.getByRole('combobox').fill('dracula');
    await idle();
    await Promise.all([page.waitForEvent('requestfinished'), release()]);
    await page.evaluate(() => new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve), 50)));
    expect(await options().allTextContents()).to.eql(['Dracula Bram Stoker']);
  });

  it('can be used by keyboard, from a search to a save', async () => {
    await page.getByRole('combobox').fill('silas');
    await idle();
    for (const key of ['ArrowDown', 'ArrowDown', 'Enter', 'End', '!', 'Enter']) await page.keyboard.press(key);
    await page.getByText('Saved.').waitFor();
    expect(await page.getByLabel('Title', { exact: true }).inputValue()).to.equal('Uncle Silas!');
  });

  it('saves once for a triple click, with the button disabled meanwhile', async () => {
    await press('Gothic');
    await press('Edit Carmilla');
    const release = await hold(/save/);
    await button('Save').evaluate((save) => [1, 2, 3].forEach(() => save.click()));
    expect([await button('Saving…').isDisabled(), await page.locator('.busy-bar').count()]).to.eql([true, 1]);
    release();
    await idle();
    expect(requests.filter((path) => path === '/api/save')).to.have.length(1);
  });

  it('keeps typed markup as text', async () => {
    const markup = '<img src=x onerror=alert(1)>';
    await press('Mystery');
    await press('Edit Armadale');
    await page.getByLabel('Title', { exact: true }).fill(markup);
    await press('Save');
    await page.getByRole('combobox').fill(markup);
    await idle();
    for (const place of [books().nth(1), options(), panel('Timeline').getByRole('listbox')])
      expect(await place.textContent()).to.include(markup);
    expect(await page.locator('img').count()).to.equal(0);
  });

  it('tells not loaded, switching, loaded and empty apart, with a spinner for one row', async () => {
    await page.getByText('Nothing is loaded yet').waitFor();
    await press('Adventure');
    await press('Load more');
    expect([await books().count(), await button('Load more').count()]).to.eql([12, 0]);

    const release = await hold(/api\/(book|page)\?/);
    await button('Reload Kidnapped').click();
    expect(await books().and(page.locator('[aria-busy=true]')).allTextContents()).to.have.length(1);
    await button('Poetry').click();
    await page.getByText('Switching shelves').waitFor();
    await shoot('switching');
    release();
    await page.getByText('This shelf is empty').waitFor();
  });

  it('returns to idle after failures, and recovers on retry', async () => {
    // Polls rest in a hidden page, so only the retry can mend the list.
    await page.evaluate(() => Object.defineProperty(document, 'visibilityState', { value: 'hidden' }));
    await press('Gothic');
    await press('Edit Dracula');
    await set('Failure rate', 1);
    await page.getByRole('combobox').fill('emma');
    for (const name of ['Save', 'Society', 'Upload four sample covers']) await press(name);
    expect([
      await page.getByRole('alert').count(),
      await panel('Uploads').getByText('Failed').count(),
      await button('Save').isEnabled(),
    ]).to.eql([3, 4, true]);
    await shoot('failed');
    await set('Failure rate', 0);
    await panel('Catalogue').getByRole('button', { name: 'Retry' }).click();
    await idle();
    expect(await books().first().textContent()).to.include('Bleak House');
    forgive503();
  });

  it("has a detail pane that follows the selected book, and never shows another's", async () => {
    await press('Gothic');
    await press('Edit Dracula');
    expect(await panel('Details').textContent()).to.include('Bram Stoker');
    const release = await hold(/api\/book\?/);
    await button('Edit Carmilla').click();
    await panel('Details').getByRole('status').waitFor();
    expect(await panel('Details').textContent()).not.to.include('Dracula');
    await button('Edit Frankenstein').click();
    release();
    await idle();
    expect(await panel('Details').textContent()).to.include('Mary Shelley');
  });

  it('polls the status of the server, with no busy bar', async () => {
    await page.waitForResponse(/status/);
    const served = async () => parseInt(await page.getByText('requests served').textContent());
    await page.waitForResponse(/status/);
    const before = await served();
    await press('Show arrivals');
    await page.getByText(`${before + 1} requests served`).waitFor();
    const release = await hold(/status/);
    await page.waitForRequest(/status/);
    expect(await page.locator('.busy-bar').count()).to.equal(0);
    release();
  });

  it('reads a feed by cursor to its end', async () => {
    await set('Latency', 0);
    while (await button('Show arrivals').count()) await press('Show arrivals');
    const titles = await page.getByRole('list', { name: 'Arrivals' }).getByRole('listitem').allTextContents();
    expect([titles.length, new Set(titles).size]).to.eql([50, 50]);
  });

  it('flips a star at once, and back when the server refuses, with the error beside that row alone', async () => {
    const stars = () =>
      Promise.all(['Carmilla', 'Dracula'].map((title) => button(`Favourite ${title}`).getAttribute('aria-pressed')));
    await press('Gothic');
    await set('Failure rate', 1);
    const release = await hold(/favourite/);
    await button('Favourite Dracula').click();
    expect([await stars(), await page.locator('.busy-bar').count()]).to.eql([['false', 'true'], 1]);
    release();
    await idle();
    expect(await stars()).to.eql(['false', 'false']);
    await set('Failure rate', 0);
    await press('Favourite Carmilla');
    expect(await stars()).to.eql(['true', 'false']);
    expect(await books().filter({ hasText: 'Not saved' }).allTextContents())
      .to.have.length(1)
      .and.match(/Dracula/);
    await shoot('refused');
    forgive503();
  });

  describe('under a slow server, while the catalogue polls', () => {
    /** Starts to note what `read` gives in each frame and after each change of the page, with repeats left out. */
    const record = (read) =>
      page.evaluate((source) => {
        const look = new Function(`return (${source})()`);
        const frames = (window.recorded = []);
        const note = () => ((value) => value === frames.at(-1) || frames.push(value))(look());
        new MutationObserver(note).observe(document.body, { subtree: true, childList: true, attributes: true });
        (function eachFrame() {
          note();
          requestAnimationFrame(eachFrame);
        })();
      }, String(read));

    /** Acts while a poll is out that has read the server already, holds the write past another poll, and waits for the reload. */
    async function duringPoll(write, act) {
      let answer;
      await new Promise((resolve) =>
        page.route(/api\/page/, async (route) => resolve((answer = [route, await route.fetch()])), { times: 1 }),
      );
      const release = await hold(write);
      await act();
      await answer[0].fulfill({ response: answer[1] });
      await page.waitForTimeout(3200);
      await Promise.all([page.waitForResponse(/api\/page/), release()]);
      await idle();
      return page.evaluate(() => window.recorded);
    }

    beforeEach(async () => {
      await press('Science fiction');
      await set('Latency', 400);
    });

    it('never lets a star flicker', async () => {
      await record(() => document.querySelector('[aria-label="Favourite Flatland"]').ariaPressed);
      expect(await duringPoll(/favourite/, () => button('Favourite Flatland').click())).to.eql(['false', 'true']);
    });

    it('never lets a new row flicker or double, and deletes it by its real id', async () => {
      await page.getByLabel('New book').fill('Erewhon');
      await record(() => document.querySelectorAll('[aria-label="Delete Erewhon"]').length);
      expect(await duringPoll(/add/, () => button('Add').click())).to.eql([0, 1]);
      expect(await duringPoll(/remove/, () => button('Delete Erewhon').click())).to.eql([0, 1, 0]);
    });
  });

  it("names a resource and a list in the timeline by their owner's field", async () => {
    await press('Gothic');
    await press('Edit Dracula');
    await page.evaluate(() => new Promise(requestAnimationFrame));
    await panel('Timeline').getByText('SessionVm.detail(').waitFor();
    expect(await panel('Timeline').getByRole('listbox').textContent()).to.include('CatalogueVm.list(');
  });

  it('shows one toast for one failure that three calls share', async () => {
    await press('Gothic');
    await set('Failure rate', 1);
    await button('Reload Dracula').evaluate((reload) => [1, 2, 3].forEach(() => reload.click()));
    await toasts().first().waitFor();
    await idle();
    expect(await toasts().allTextContents()).to.eql(['The server is unavailable']);
    forgive503();
  });

  it("sends a note's last keystrokes when its panel is closed", async () => {
    await press('Gothic');
    await press('Edit Dracula');
    await press('Write a note');
    // With the page's timers stopped, only the closing can end the debounce.
    await page.evaluate(() => (window.setTimeout = () => 0));
    await page.keyboard.type('Read by daylight');
    expect(requests).not.to.include('/api/note');
    const [response] = await Promise.all([page.waitForResponse(/note/), button('Close the note').click()]);
    expect(await response.json()).to.include({ title: 'Dracula', note: 'Read by daylight' });
  });

  it("signs out with the waiting note sent under the old token, and then asks for and shows nothing of that reader's", async () => {
    await press('Gothic');
    await press('Edit Dracula');
    await press('Write a note');
    const release = await hold(/api\/(note|feed)/);
    await Promise.all([page.waitForRequest(/feed/), button('Show arrivals').click()]);
    await page.getByLabel('Note on Dracula').fill('Unsent at sign-out');
    const asked = [];
    page.on('request', (request) => {
      const { authorization } = request.headers();
      if (authorization) asked.push(`${new URL(request.url()).pathname} ${authorization} ${request.postData()}`);
    });

    await Promise.all([page.waitForRequest(/note/), button('Sign out').click()]);
    await button('Sign in').click();
    await Promise.all([page.waitForResponse(/note/), release()]);
    // Longer than the note's debounce, and than any poll's interval.
    await page.waitForTimeout(3500);
    // A poll may have gone out just before the click.
    asked.splice(
      0,
      asked.findIndex((request) => request.startsWith('/api/note')),
    );
    expect(asked).to.have.length(1);
    expect(asked[0]).to.match(/^\/api\/note Bearer token-1 .*Unsent at sign-out/);
    const shown = await Promise.all(['Catalogue', 'Details', 'Note', 'Feed'].map((name) => panel(name).textContent()));
    expect(shown.join()).not.to.match(/Dracula|Unsent|Armadale/);
    expect(await toasts().count()).to.equal(0);
    await press('Gothic');
    expect(asked[1]).to.include('Bearer token-2');
  });

  it('holds uploads to the limit, and returns to idle after cancel', async () => {
    const states = () => panel('Uploads').locator('.hint').allTextContents();
    const release = await hold(/upload$/);
    await button('Upload four sample covers').click();
    expect(await states()).to.eql(['Sending', 'Sending', 'Waiting', 'Waiting']);
    await button('Cancel cover-1.png').click();
    await button('Cancel cover-4.png').click();
    release();
    await idle();
    expect(await states()).to.eql(['Cancelled', 'Done', 'Done', 'Cancelled']);
  });

  it('draws what each policy does to a burst', async () => {
    await press('Send five clicks');
    await page.evaluate(() => new Promise(requestAnimationFrame));
    const story = (code) =>
      page
        .getByRole('article', { name: code })
        .getByRole('img')
        .evaluateAll((bars) => bars.map((bar) => bar.ariaLabel));
    expect(await story('@latestOnly')).to.eql([...Array(4).fill('waiting, running, cancelled'), 'waiting, running, done']);
    expect((await story('@coalesce'))[1]).to.equal('waiting, joined, done');
    expect((await story('@retry'))[0]).to.equal('waiting, running, retried, running, done');
    expect((await story('@timeout'))[0]).to.equal('waiting, running, failed');
    expect((await story('@throttle'))[1]).to.equal('waiting, joined, done');
    expect((await story('@circuitBreaker'))[4]).to.equal('waiting, failed');
    await shoot('timeline', panel('Playground'));
  });

  it('fits a narrow screen', async () => {
    await set('Latency', 200);
    await page.getByRole('combobox').pressSequentially('moon', { delay: 200 });
    for (const name of [
      'All',
      'Edit Bleak House',
      'Show arrivals',
      'Write a note',
      'Upload four sample covers',
      'Send five clicks',
    ])
      await button(name).click();
    await idle();
    await shoot('wide');
    await page.setViewportSize({ width: 340, height: 700 });
    await shoot('narrow');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).to.equal(340);
  });
});
