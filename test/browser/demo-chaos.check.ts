import { expect } from 'chai';
import fc from 'fast-check';
import { arrivals, button, describeDemo, eventually, focused, idle, input, page, panel, pollUntil, server, titles } from './demo';

const seed = Number(process.env.SEED ?? 1);

describeDemo(`random steps on a failing server, SEED=${seed}`, () => {
  it('loses no text, moves no cursor, and ends with what the server has', async () => {
    const [notes, renamed, added] = [new Map(), new Map(), []];
    const click = (name) => button(name).dispatchEvent('click');
    let book;

    async function open(index) {
      book = server.books.find(({ id }) => id === 1 + (index % 3));
      await page.getByRole('button', { name: `Edit ${book.title.split('~')[0]}` }).dispatchEvent('click');
    }

    /** Types at the end, slowly enough for answers to arrive between the keys. */
    async function type(field, text) {
      await eventually(() => field.isEditable(), true);
      await field.press('Control+End');
      const cursor = await focused();
      await page.keyboard.type(text, { delay: 15 });
      expect((await focused()).split('~')[0]).to.equal(cursor.split('~')[0]);
    }

    const steps = [
      open,
      async function writeNote(index) {
        if (await button('Write a note').count()) await click('Write a note');
        await type(page.locator('textarea'), `n${index} `);
        notes.set(book, `${notes.get(book) ?? ''}n${index} `);
      },
      async function rename(index) {
        renamed.set(book, `${renamed.get(book) ?? book.title}~${index}`);
        await type(input('Title'), `~${index}`);
        await page.keyboard.press('Enter');
      },
      async function add() {
        // No more than leave the first three books on the first page.
        if (added.length === 3) return;
        added.push(`New ${added.length}`);
        await type(input('New book'), added.at(-1));
        await page.keyboard.press('Enter');
      },
      () => page.getByRole('button', { name: `Favourite ${book.title.split('~')[0]}` }).dispatchEvent('click'),
      () => page.getByRole('switch').dispatchEvent('click'),
    ];

    Object.assign(server.settings, { latency: 80, failureRate: 0.4 });
    await open(0);
    for (const [index, number] of fc.sample(fc.noBias(fc.nat(599)), { seed, numRuns: 40 }).entries())
      await steps[number % steps.length](index);

    await page.getByRole('switch').uncheck();
    await idle();
    Object.assign(server.settings, { latency: 0, failureRate: 0 });
    await idle();
    await page.getByRole('button', { name: 'Retry' }).evaluateAll((all) => all.forEach((retry) => retry.click()));
    await idle();
    for (const [{ note }, typed] of notes) expect(note).to.equal(typed);
    for (const [{ title }, typed] of renamed) expect(title).to.equal(typed);
    expect(server.books.filter(({ key }) => key).map(({ title }) => title)).to.have.members(added);

    await pollUntil(async () => !(await page.getByText('The last load failed').count()));
    const shown = server.books.slice(0, 6);
    await eventually(
      titles,
      shown.map(({ title }) => title),
    );
    const stars = () => page.locator('.star').allTextContents();
    await eventually(
      stars,
      shown.map(({ isFavourite }) => (isFavourite ? '★' : '☆')),
    );
    await eventually(async () => (await arrivals())[0], server.books.find(({ id }) => id === server.books.length).title);
    await eventually(() => panel('Details').locator('.title, .note').allTextContents(), [book.title, book.note].filter(Boolean));
  });
});
