import { expect } from 'chai';
import {
  arrivals,
  button,
  describeDemo,
  eventually,
  hold,
  idle,
  input,
  openSecondTab,
  page,
  panel,
  pause,
  pollUntil,
  press,
  refuse,
  server,
  shoot,
  skip,
  stored,
  titles,
  toasts,
} from './demo';

describeDemo('the server and the session', () => {
  const offline = () => page.getByRole('switch', { name: 'Offline' });
  const unsent = () => panel('Server').getByRole('status').textContent();

  /** Gives a list that fills with each write's route and token. */
  function noteWrites() {
    const sent = [];
    page.on(
      'request',
      (request) =>
        request.method() === 'POST' && sent.push(`${request.url().split('/').at(-1)} ${request.headers().authorization}`),
    );
    return sent;
  }

  /** Reloads the page, answers its prompt with "Stay", and gives the kind of that prompt. */
  async function tryToLeave() {
    const answered = page.waitForEvent('dialog').then((dialog) => dialog.dismiss().then(() => dialog.type()));
    await page.evaluate(() => location.reload());
    return answered;
  }

  /** Stops the page's clock, so that no debounce ends by itself. */
  async function whilePaused(steps) {
    await pause();
    await steps().finally(() => page.clock.resume());
  }

  it('holds writes while offline and names them, then sends them in order and loads again', async () => {
    await press('Edit Armadale', 'Write a note');
    await offline().check();
    const sent = noteWrites();
    await input('Note on Armadale').fill('Long');
    await button('Favourite Armadale').click();
    await input('Title').fill('Midwinter');
    await button('Save').click();
    await button('Delete Carmilla').click();
    await input('New book').fill('Erewhon');
    await button('Add').click();
    await page.getByRole('combobox').fill('midwinter');
    await panel('Search').getByText('You are offline').waitFor();
    await skip(60_000);
    expect([await unsent(), sent]).to.eql([
      'Unsent: save the note on “Armadale”, star “Armadale”, rename “Armadale” to “Midwinter”, delete “Carmilla”, add “Erewhon”.',
      [],
    ]);
    await shoot('offline');

    stored('Wuthering Heights').title = 'Changed meanwhile';
    await offline().uncheck();
    await eventually(unsent, 'Nothing is unsent.');
    expect(sent.map((write) => write.split(' ')[0])).to.eql(['note', 'favourite', 'save', 'remove', 'add']);
    expect([stored('Midwinter').note, stored('Midwinter').isFavourite, await toasts()]).to.eql(['Long', true, []]);
    await eventually(async () => (await arrivals()).slice(0, 2), ['Erewhon', 'Changed meanwhile']);
    await eventually(
      titles,
      server.books.slice(0, 6).map(({ title }) => title),
    );
    await panel('Search').getByRole('option', { name: 'Midwinter' }).waitFor();
  });

  it('loads again after a spell offline with no write', async () => {
    await offline().check();
    stored('Wuthering Heights').title = 'Changed meanwhile';
    await offline().uncheck();
    await eventually(async () => (await arrivals())[0], 'Changed meanwhile');
  });

  it("shares the server's settings and books with a second tab", async () => {
    await input('Latency').fill('50');
    await press('Edit Armadale');
    await input('Title').fill('Midwinter');
    const other = await openSecondTab();
    await eventually(() => other.getByLabel('Latency').inputValue(), '50');
    expect(server.settings.latency).to.equal(50);
    await other.getByLabel('Latency').fill('0');
    await button('Delete Armadale', other).click();
    await eventually(() => input('Latency').inputValue(), '0');
    await page.getByText('This book has been deleted').waitFor();
    await page.getByText('Could not rename “Armadale” to “Midwinter”. The book has been deleted.').waitFor();
    await other.context().close();
  });

  it("polls the server's status with no busy bar", async () => {
    await new Promise((resolve) => page.route(/status/, resolve));
    await idle();
    expect(await panel('Server').textContent()).to.match(/\d+ requests served/);
  });

  it('says what is unsent before it signs out or leaves the page', async () => {
    await refuse(/api\/add/);
    await input('New book').fill('Erewhon');
    await press('Add', 'Edit Armadale');
    await input('Title').fill('Midwinter');
    await press('Sign out');
    expect(await page.getByRole('banner').getByRole('alert').textContent()).to.include(
      'Will be lost: add “Erewhon”, rename “Armadale” to “Midwinter”.',
    );
    await press('Stay');
    expect([await tryToLeave(), await input('Title').inputValue()]).to.eql(['beforeunload', 'Midwinter']);
  });

  it("sends a waiting note under the old token after signing out, and shows nothing of that reader's", async () => {
    await press('Edit Armadale', 'Write a note');
    await offline().check();
    const sent = noteWrites();
    await input('Note on Armadale').fill('Unsent at sign-out');
    // With no blur, only the disposal can end the debounce in time.
    for (const name of ['Sign out', 'Sign out now']) await button(name).dispatchEvent('click');
    await eventually(unsent, 'Unsent: save the note on “Armadale”.');
    await button('Sign in').click();
    await offline().uncheck();
    await press('Favourite Armadale');
    expect([sent, stored('Armadale').note]).to.eql([['note Bearer token-1', 'favourite Bearer token-2'], 'Unsent at sign-out']);

    const tokens = [];
    page.on('request', (request) => request.url().includes('/page') && tokens.push(request.headers().authorization));
    await pollUntil(() => tokens.length > 2);
    expect([[...new Set(tokens)], await toasts(), await input('Title').count()]).to.eql([['Bearer token-2'], [], 0]);
  });

  it('lists each waiting write, also one that equals another', async () => {
    await offline().check();
    for (let count = 0; count < 3; count++) await button('Favourite Armadale').click();
    expect(await unsent()).to.equal('Unsent: star “Armadale”, unstar “Armadale”, star “Armadale”.');
    await offline().uncheck();
    await eventually(unsent, 'Nothing is unsent.');
  });

  it('lists a note once while it is typed, while it is sent, and after it has failed', async () => {
    const listed = 'Unsent: save the note on “Armadale”.';
    await press('Edit Armadale', 'Write a note');
    await refuse(/api\/note/);
    const release = await hold(/api\/note/);
    const request = page.waitForRequest(/api\/note/);
    await input('Note on Armadale').fill('Long');
    expect(await unsent()).to.equal(listed);
    await request;
    expect(await unsent()).to.equal(listed);
    release();
    await button('Retry').waitFor();
    expect(await unsent()).to.equal(listed);
  });

  it('warns before signing out that a note is lost if it fails, and then that it has failed', async () => {
    await press('Edit Armadale', 'Write a note');
    await refuse(/api\/note/);
    const release = await hold(/api\/note/);
    await input('Note on Armadale').fill('Long');
    await button('Sign out').click();
    const prompt = () => page.getByRole('banner').getByRole('alert').textContent();
    expect(await prompt()).to.include('Still to be sent, and lost if that fails: save the note on “Armadale”.');
    release();
    await eventually(prompt, /^Will be lost: save the note on “Armadale”\./);
  });

  it("shows the next reader no book until the last reader's note has been sent", async () => {
    await press('Edit Armadale', 'Write a note');
    const release = await hold(/api\/note/);
    await input('Note on Armadale').fill('First');
    for (const name of ['Sign out', 'Sign out now', 'Sign in']) await button(name).click();
    expect(await page.getByRole('banner').textContent()).to.include('Waiting for the last reader’s writes');
    expect(await panel('Catalogue').count()).to.equal(0);
    release();
    await press('Edit Armadale', 'Write a note');
    await page.keyboard.type(' and second');
    await press('Close the note');
    expect(stored('Armadale').note).to.equal('First and second');
  });

  it('gives up a request that hangs, and sends the next write', async () => {
    await hold(/api\/remove/);
    await Promise.all([page.waitForRequest(/api\/remove/), button('Delete Armadale').click()]);
    await button('Favourite Carmilla').click();
    await pollUntil(async () => (await toasts()).includes('Could not delete “Armadale”. The server did not answer'));
    await eventually(() => stored('Carmilla').isFavourite, true);
  });

  it('says in plain words that the server cannot be reached', async () => {
    await page.route(/api\/(favourite|search)/, (route) => route.abort());
    await button('Favourite Armadale').click();
    await eventually(toasts, ['Could not star “Armadale”. The server cannot be reached']);
    await page.getByRole('combobox').fill('emma');
    await panel('Search').getByText('The server cannot be reached').waitFor();
  });

  it('sends a note at once when the tab is hidden', async () => {
    await press('Edit Armadale', 'Write a note');
    await whilePaused(async () => {
      await input('Note on Armadale').fill('Long');
      await page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
      await eventually(() => stored('Armadale').note, 'Long');
    });
  });

  it('sends a note that is typed just before its tab closes', async () => {
    const other = await openSecondTab();
    for (const name of ['Edit Armadale', 'Write a note']) await button(name, other).click();
    // No timer fires from here on, so only the closing can end the debounce.
    await other.locator('textarea:not([readonly])').evaluate(() => void (window.setTimeout = () => 0));
    await other.locator('textarea').fill('Long');
    other.on('dialog', (dialog) => dialog.accept());
    await other.close({ runBeforeUnload: true });
    await eventually(() => stored('Armadale').note, 'Long');
    await other.context().close();
  });

  it('asks before leaving the page with a note that is unsaved or has failed, and sends it meanwhile', async () => {
    await press('Edit Armadale', 'Write a note');
    await whilePaused(async () => {
      await input('Note on Armadale').fill('Long');
      expect(await tryToLeave()).to.equal('beforeunload');
      await eventually(() => stored('Armadale').note, 'Long');
    });
    await refuse(/api\/note/);
    await input('Note on Armadale').fill('Longer');
    await press('Close the note');
    await button('Retry').waitFor();
    expect(await tryToLeave()).to.equal('beforeunload');
  });

  it('tells of a write that fails after signing out', async () => {
    await refuse(/api\/remove/);
    const release = await hold(/api\/remove/);
    for (const name of ['Delete Armadale', 'Sign out', 'Sign out now']) await button(name).click();
    release();
    await eventually(toasts, ['Could not delete “Armadale”. The server is unavailable']);
  });
});
