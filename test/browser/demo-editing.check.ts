import { expect } from 'chai';
import {
  button,
  describeDemo,
  eventually,
  focused,
  hold,
  idle,
  input,
  page,
  panel,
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

describeDemo('the editor and the note', () => {
  const note = () => input('Note on Dracula');
  beforeEach(() => press('Gothic', 'Edit Dracula'));

  it('leaves the cursor where it is when a note has been saved', async () => {
    await press('Write a note');
    await page.keyboard.type('Read day');
    for (let count = 0; count < 3; count++) await page.keyboard.press('ArrowLeft');
    await skip(1500);
    await page.getByText('Note saved.').waitFor();
    await page.keyboard.type('by ');
    await skip(1500);
    await eventually(() => stored('Dracula')?.note, 'Read by day');
    expect([await focused(), await input('Title').inputValue()]).to.eql(['Note on Dracula', 'Dracula']);
  });

  it('sends a note when it is closed, and opens it again with the newest text, saved or not', async () => {
    await press('Write a note');
    const release = await hold(/api\/note/);
    await note().fill('Read by daylight');
    await Promise.all([page.waitForRequest(/api\/note/), button('Close the note').click()]);
    expect(await focused()).to.equal('BUTTON Write a note');
    for (const name of ['Edit Carmilla', 'Edit Dracula', 'Write a note']) await button(name).click();
    expect(await note().inputValue()).to.equal('Read by daylight');

    // From here on no load comes through, so the text cannot be from one.
    await hold(/api\/(book|page)\?/);
    await button('Edit Carmilla').click();
    release();
    await panel('Server').getByText('Nothing is unsent').waitFor();
    await button('Edit Dracula').click();
    expect(await note().inputValue()).to.equal('Read by daylight');
  });

  it('keeps a note that has failed to save, with a retry, whichever book is open', async () => {
    await press('Write a note');
    const mend = await refuse(/api\/note/);
    await note().fill('Garlic');
    await press('Edit Carmilla');
    expect(await toasts()).to.eql(['Could not save the note on “Dracula”. The server is unavailable']);
    expect(await panel('Note').getByRole('alert').textContent()).to.match(/Dracula.*Garlic/);
    await mend();
    await press('Retry');
    expect([stored('Dracula').note, await page.getByRole('alert').count()]).to.eql(['Garlic', 0]);
  });

  it('sends a title when another book is picked, and shows its failure with the book and the text', async () => {
    const mend = await refuse(/api\/save/);
    const release = await hold(/api\/save/);
    await input('Title').fill('Nosferatu');
    await button('Save').click();
    await button('Edit Carmilla').click();
    await input('Title').fill('Mircalla');
    release();
    await panel('Editor').getByRole('alert').getByText('Could not rename “Dracula” to “Nosferatu”').waitFor();
    await mend();
    await press('Retry');
    expect([await titles(), await input('Title').inputValue()]).to.eql([
      ['Carmilla', 'Nosferatu', 'Frankenstein', 'Jane Eyre', 'The Italian', 'The Mysteries of Udolpho'],
      'Mircalla',
    ]);
  });

  it('keeps the focus on Save, and the text, when a save fails', async () => {
    await refuse(/api\/save/);
    await input('Title').fill('Nosferatu');
    await press('Save');
    expect([await focused(), await input('Title').inputValue(), await page.getByRole('alert').count()]).to.eql([
      'BUTTON Save',
      'Nosferatu',
      1,
    ]);
    await press('Discard');
    expect(await input('Title').inputValue()).to.equal('Dracula');
  });

  it('takes "Saved." away when the user types on, and keeps that text through any Edit', async () => {
    await input('Title').fill('Dracula 2');
    await press('Save');
    await page.getByText('Saved.').waitFor();
    await input('Title').fill('Dracula 3');
    expect(await page.getByText('Saved.').count()).to.equal(0);
    await press('Edit Dracula 2');
    expect(await input('Title').inputValue()).to.equal('Dracula 3');
    await press('Edit Carmilla');
    await page.getByText('Not saved: rename “Dracula 2” to “Dracula 3”').waitFor();
    await press('Open');
    expect(await input('Title').inputValue()).to.equal('Dracula 3');
  });

  it('saves once for a triple click, and keeps what is typed meanwhile', async () => {
    const release = await hold(/api\/save/);
    await input('Title').fill('Vlad');
    await button('Save').evaluate((save) => [1, 2, 3].forEach(() => save.click()));
    expect([await button('Saving…').isDisabled(), await page.locator('.busy-bar').count()]).to.eql([true, 1]);
    await input('Title').fill('Vlad III');
    release();
    await idle();
    expect([requests.filter((path) => path === '/api/save').length, await input('Title').inputValue()]).to.eql([1, 'Vlad III']);
  });

  it('ends with the last of three saves, also if it equals the first', async () => {
    const release = await hold(/api\/save/);
    for (const title of ['A', 'B', 'A']) {
      await input('Title').fill(title);
      await page.keyboard.press('Enter');
    }
    release();
    await idle();
    expect([stored('A')?.author, await input('Title').inputValue()]).to.eql(['Bram Stoker', 'A']);
  });

  it("never shows one book's details under another", async () => {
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

  it('keeps typed markup as text', async () => {
    const markup = '<img src=x onerror=alert(1)>';
    await input('Title').fill(markup);
    await press('Save');
    await page.getByRole('combobox').fill(markup);
    for (const place of [rows().nth(1), panel('Search').getByRole('option'), panel('Timeline').getByRole('listbox')])
      await eventually(async () => (await place.textContent()).includes(markup), true);
    expect(await page.locator('img').count()).to.equal(0);
  });

  it('shows the saved title and note again when a deletion is refused, also if no load gets through', async () => {
    await input('Title').fill('Vlad');
    await press('Save', 'Write a note');
    await input('Note on Vlad').fill('Garlic');
    await press('Edit Vlad');
    server.settings.failureRate = 1;
    await button('Delete Vlad').click();
    await eventually(toasts, ['Could not delete “Vlad”. The server is unavailable']);
    await idle();
    expect([await input('Title').inputValue(), await page.locator('textarea').inputValue()]).to.eql(['Vlad', 'Garlic']);
  });

  it("takes no typing over a row's text while the book is loading", async () => {
    await press('Write a note', 'Edit Carmilla');
    await hold(/api\/page/);
    const release = await hold(/api\/book\?/);
    stored('Dracula').note = 'From another tab';
    await button('Edit Dracula').click();
    expect([await input('Title').isEditable(), await note().isEditable()]).to.eql([false, false]);
    release();
    await eventually(() => note().isEditable(), true);
    expect(await note().inputValue()).to.equal('From another tab');
  });

  it('lets a book be edited offline, from its row', async () => {
    await page.getByRole('switch').check();
    await button('Edit Carmilla').click();
    await input('Title').fill('Mircalla');
    await button('Save').click();
    await page.getByRole('switch').uncheck();
    await eventually(() => stored('Mircalla')?.author, 'Sheridan Le Fanu');
  });

  it('opens a note with the cursor at its end', async () => {
    await press('Write a note');
    await note().fill('Read');
    await press('Close the note', 'Write a note');
    await page.keyboard.type(' twice');
    expect(await note().inputValue()).to.equal('Read twice');
  });

  it('saves a title without the spaces around it', async () => {
    await input('Title').fill('  Vlad ');
    await press('Save');
    expect([stored('Vlad')?.author, await input('Title').inputValue()]).to.eql(['Bram Stoker', 'Vlad']);
  });

  it('says why a blank title cannot be saved', async () => {
    await input('Title').fill(' ');
    expect(await button('Save').isDisabled()).to.equal(true);
    expect(await panel('Editor').textContent()).to.include('A book needs a title.');
  });

  for (const [who, remove] of [
    ['the user', () => press('Delete Dracula')],
    ['somebody else', () => (server.books.splice(server.books.indexOf(stored('Dracula')), 1), press('Retry'))],
  ])
    it(`shows a failed note, with no Retry, once ${who} has deleted its book`, async () => {
      await press('Write a note');
      const mend = await refuse(/api\/note/);
      await note().fill('Garlic');
      await press('Edit Carmilla');
      await mend();
      await remove();
      const alert = panel('Note').getByRole('alert');
      expect(await alert.getByRole('button').allTextContents()).to.eql(['Discard']);
      expect(await alert.textContent()).to.match(/has been deleted.*Garlic/);
    });
});
