import { expect } from 'chai';
import {
  arrivals,
  button,
  describeDemo,
  eventually,
  focused,
  hold,
  idle,
  input,
  page,
  panel,
  pollUntil,
  press,
  refuse,
  requests,
  rows,
  server,
  skip,
  stored,
  titles,
  toasts,
} from './demo';

describeDemo('the catalogue and the feed', () => {
  const isStarred = (title) => button(`Favourite ${title}`).getAttribute('aria-pressed');

  async function add(title) {
    await input('New book').fill(title);
    await press('Add');
  }

  it('opens with books', async () => {
    expect([(await titles()).length, (await arrivals())[0]]).to.eql([6, 'Wuthering Heights']);
  });

  it('tells loading, loaded and empty apart, with a spinner for one row, and keeps a typed title', async () => {
    await press('Adventure', 'Load more');
    expect([await rows().count(), await button('Load more').count()]).to.eql([12, 0]);
    await input('New book').fill('Odes');
    const release = await hold(/api\/(book|page)\?/);
    await button('Reload Kidnapped').click();
    expect(await rows().and(page.locator('[aria-busy=true]')).count()).to.equal(1);
    await button('Poetry').click();
    await page.getByText('Loading the shelf').waitFor();
    release();
    await page.getByText('This shelf is empty').waitFor();
    expect(await input('New book').inputValue()).to.equal('Odes');
  });

  it('leaves good rows alone when a poll fails, and shows none under the wrong shelf', async () => {
    await press('Load more');
    const before = await titles();
    const mend = await refuse(/api\/page/);
    await pollUntil(() => page.getByText('The last load failed').isVisible());
    const opacity = await page.getByRole('list', { name: 'Books' }).evaluate((list) => getComputedStyle(list).opacity);
    expect([await titles(), opacity, await button('Load more').count()]).to.eql([before, '1', 1]);
    await press('Society');
    expect([await titles(), await page.getByRole('alert').count()]).to.eql([[], 1]);
    await mend();
    await pollUntil(async () => (await titles())[0] === 'Bleak House');
  });

  it('deletes one book for a double click or a held key, and leaves the focus on the next row', async () => {
    await press('Gothic');
    await button('Delete Carmilla').dblclick({ delay: 50 });
    await idle();
    await button('Delete Dracula').focus();
    for (let count = 0; count < 3; count++) await page.keyboard.press('Enter');
    await idle();
    expect([server.books.length, await focused()]).to.eql([48, 'LI ☆Frankenstein Mary S']);
  });

  it('adds and deletes a book in every panel', async () => {
    await page.getByRole('combobox').fill('erewhon');
    await page.getByText('Nothing matches').waitFor();
    await add('Erewhon');
    await press('Edit Erewhon');
    const showing = async () => {
      const texts = await Promise.all(['Search', 'Catalogue', 'Feed', 'Details'].map((name) => panel(name).textContent()));
      return [
        ...texts.map((text) => text.includes('Erewhon')),
        await input('Title').isVisible(),
        await button('Write a note').isVisible(),
      ];
    };
    await eventually(showing, Array(6).fill(true));
    const release = await hold(/api\/remove/);
    await button('Delete Erewhon').click();
    expect(await showing()).to.eql(Array(6).fill(false));
    release();
    await idle();
    expect([await showing(), stored('Erewhon')]).to.eql([Array(6).fill(false), undefined]);
  });

  it('brings a book back in every panel when its deletion is refused, and moves no cursor', async () => {
    await press('Edit Armadale', 'Write a note');
    await refuse(/api\/remove/);
    const release = await hold(/api\/remove/);
    await button('Delete Armadale').click();
    await input('New book').focus();
    release();
    await eventually(toasts, ['Could not delete “Armadale”. The server is unavailable']);
    expect([await focused(), await input('Title').inputValue(), (await titles())[1]]).to.eql([
      'New book',
      'Armadale',
      'Armadale',
    ]);
  });

  it('keeps a new book that has failed to save, with a retry', async () => {
    const mend = await refuse(/api\/add/);
    await press('Gothic');
    await add('Vathek');
    expect([await toasts(), (await titles())[0]]).to.eql([['Could not add “Vathek”. The server is unavailable'], 'Carmilla']);
    await mend();
    await press('Mystery', 'Retry');
    expect([stored('Vathek').genre, (await titles())[0], (await arrivals())[0]]).to.eql([
      'Gothic',
      'A Study in Scarlet',
      'Vathek',
    ]);
  });

  it('adds a book once when the first answer is lost', async () => {
    await page.route(/api\/add/, (route) => route.fetch().then(() => route.fulfill({ status: 503, json: 'Lost' })), { times: 1 });
    await add('Vathek');
    expect([server.books.length, await toasts()]).to.eql([51, []]);
  });

  it('flips a star at once, and back when the server refuses, and leaves no word of that on the row', async () => {
    await refuse(/favourite/);
    const release = await hold(/favourite/);
    await button('Favourite Armadale').click();
    expect(await isStarred('Armadale')).to.equal('true');
    release();
    await eventually(toasts, ['Could not star “Armadale”. The server is unavailable']);
    await press('Reload Armadale');
    expect([await isStarred('Armadale'), await page.getByText('Not saved').count()]).to.eql(['false', 0]);
  });

  it('shows one toast for one failure that three calls share', async () => {
    await refuse(/api\/book\?/);
    await button('Reload Armadale').evaluate((reload) => [1, 2, 3].forEach(() => reload.click()));
    await eventually(toasts, ['Could not reload “Armadale”. The server is unavailable']);
    expect(requests.filter((path) => path === '/api/book')).to.have.length(1);
  });

  it('reads the feed by cursor to its end', async () => {
    while (await button('Older arrivals').count()) await press('Older arrivals');
    expect(await arrivals()).to.eql(server.books.map(({ title }) => title).reverse());
  });

  it('shows a waiting deletion, star and new book on whichever shelf is picked', async () => {
    const release = await hold(/api\/remove/);
    for (const name of ['Gothic', 'Delete Carmilla', 'Favourite Dracula']) await button(name).click();
    await input('New book').fill('Vathek');
    for (const name of ['Add', 'Mystery']) await button(name).click();
    await eventually(async () => (await titles())[0], 'A Study in Scarlet');
    await button('Gothic').click();
    await button('Edit Dracula').waitFor();
    const shown = async () => [(await titles()).slice(0, 2), await isStarred('Dracula')];
    expect(await shown()).to.eql([['Vathek', 'Dracula'], 'true']);

    await page.getByRole('combobox').fill('carmilla');
    await page.getByText('Nothing matches').waitFor();
    await hold(/api\/page/);
    release();
    await panel('Server').getByText('Nothing is unsent').waitFor();
    expect(await shown()).to.eql([['Vathek', 'Dracula'], 'true']);
  });

  it('keeps the newer of two stars on screen when the older one is confirmed', async () => {
    const release = await hold(/favourite/);
    let first;
    await page.route(/favourite/, (route) => (first = route), { times: 1 });
    for (let count = 0; count < 2; count++) await button('Favourite Armadale').click();
    await eventually(() => !!first, true);
    await first.continue();
    await panel('Server').getByText('Unsent: unstar “Armadale”.').waitFor();
    expect(await isStarred('Armadale')).to.equal('false');
    release();
    await idle();
    expect([await isStarred('Armadale'), stored('Armadale').isFavourite]).to.eql(['false', false]);
  });

  it("shows another tab's star over one that has been saved", async () => {
    await press('Favourite Armadale', 'Favourite Carmilla');
    stored('Armadale').isFavourite = false;
    await pollUntil(async () => (await isStarred('Armadale')) === 'false');
    expect(await isStarred('Carmilla')).to.equal('true');
  });

  it('skips no book when the server deletes one before it reads the next page', async () => {
    // Only the next page gets through, so no reload can fill a gap.
    const isFirstPage = ({ search }) => search.endsWith('cursor=');
    await hold((url) => url.pathname === '/api/page' && isFirstPage(url));
    const release = await hold((url) => url.pathname === '/api/page' && !isFirstPage(url));
    await page.route(/api\/remove/, (route) => route.fetch().then(release));
    await button('Delete Armadale').click();
    await button('Load more').click();
    await eventually(async () => (await titles()).length > 6, true);
    expect(await titles()).to.eql(server.books.slice(0, 11).map(({ title }) => title));
  });

  it('says why a shelf is empty while offline, shows a new book on it, and brings the rows back', async () => {
    const before = await titles();
    await page.getByRole('switch').check();
    for (const name of ['Gothic', 'All']) await button(name).click();
    await input('New book').fill('Erewhon');
    await button('Add').click();
    await panel('Catalogue').getByRole('alert').getByText('You are offline').waitFor();
    expect(await titles()).to.eql(['Erewhon']);
    await page.getByRole('switch').uncheck();
    await eventually(async () => (await titles()).slice(0, 6), ['Erewhon', ...before.slice(0, 5)]);
  });

  describe('while a poll is in flight', () => {
    /** Starts to note what `read` gives after each change of the page, with repeats left out. */
    const record = (read) =>
      page.evaluate((source) => {
        const look = new Function(`return (${source})()`);
        const seen = (window.recorded = [look()]);
        const note = () => ((value) => value === seen.at(-1) || seen.push(value))(look());
        new MutationObserver(note).observe(document.body, { subtree: true, childList: true, attributes: true });
      }, String(read));

    /** Acts while a poll is out that has read the server already, holds the write past another poll, and waits for the reload. */
    async function duringPoll(write, act) {
      let answer;
      await page.route(/api\/page/, async (route) => (answer = [route, await route.fetch()]), { times: 1 });
      await pollUntil(() => !!answer);
      const release = await hold(write);
      await act();
      await answer[0].fulfill({ response: answer[1] });
      await skip(3200);
      await Promise.all([page.waitForResponse(/api\/page/), release()]);
      await idle();
      return page.evaluate(() => window.recorded);
    }

    it('never lets a star flicker', async () => {
      await record(() => document.querySelector('[aria-label="Favourite Armadale"]').ariaPressed);
      expect(await duringPoll(/favourite/, () => button('Favourite Armadale').click())).to.eql(['false', 'true']);
    });

    it('never lets a new row flicker or double, and deletes it by its real id', async () => {
      await input('New book').fill('Erewhon');
      await record(() => document.querySelectorAll('[aria-label="Delete Erewhon"]').length);
      expect(await duringPoll(/add/, () => button('Add').click())).to.eql([0, 1]);
      expect(await duringPoll(/remove/, () => button('Delete Erewhon').click())).to.eql([0, 1, 0]);
    });
  });
});
