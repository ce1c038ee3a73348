// The page puts the toolkit's exports on `window`, for the functions that are evaluated there.
import { expect } from 'chai';
import { join } from 'node:path';
import { launch, openPage } from './browser';

describe('underway/devtools in Chromium', () => {
  let site, page, complaints;
  const frame = () => page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  const rows = () => frame().then(() => page.getByRole('option').locator('.label').allTextContents());
  const details = () => frame().then(() => page.locator('dd').allTextContents());

  async function press(...keys) {
    for (const key of keys) await page.keyboard.press(key).then(frame);
  }

  before(
    async () => (site = await launch(join(__dirname, '../..'), { optimizeDeps: { entries: ['test/browser/devtools.html'] } })),
  );
  after(() => site?.close());
  beforeEach(async () => {
    ({ page, complaints } = await openPage(site.browser));
    await page.goto(`${site.url}test/browser/devtools.html`);
    await page.waitForFunction(() => window.mountDevtools);
    await page.evaluate(() => Object.assign(window, { unmount: mountDevtools(), load: trackAsync(async function load() {}) }));
  });
  afterEach(async () => {
    await page.close();
    expect(complaints, 'the console').to.eql([]);
  });

  it("shows each call's member, arguments, times, attempts, outcome and why it was cancelled, by keyboard", async () => {
    await page.evaluate(async () => {
      async function search(text) {
        const { attempt, sleep } = currentRun();
        await sleep(200);
        if (attempt === 1 || text === 'bad') throw new RangeError('no luck');
        return [text];
      }
      const find = trackAsync(latestOnly(retry(search, { attempts: 2, delay: 100 })), { swallowErrors: true });
      await Promise.all([find('a'), find('ab', { page: 2 })]);
      await find('bad');
      withSignal(AbortSignal.abort('left the page'), () => find('late'));
    });
    expect(await rows()).to.eql(["search('a')", "search('ab', {page: 2})", "search('bad')", "search('late')"]);
    await press('Tab', 'Tab', 'Tab', 'Tab', 'Tab', 'ArrowDown');
    expect((await details())[4]).to.equal('cancelled: a newer call replaced it');
    await press('ArrowDown');
    const [member, args, times, attempts, outcome] = await details();
    expect([member, args, attempts, outcome]).to.eql(['search', "'ab', {page: 2}", '2', "done: ['ab']"]);
    expect(times).to.match(/^at .*, waited \d+ ms, \d{3,} ms in all$/);
    if (process.env.SCREENSHOTS)
      await page.locator('details').screenshot({ path: join(process.env.SCREENSHOTS, 'devtools.png') });
    await press('End');
    expect((await details())[4]).to.equal("cancelled: its signal was aborted ('left the page')");
    await press('ArrowUp');
    expect([(await details())[4], await page.getByRole('option', { selected: true }).count()]).to.eql([
      'failed: RangeError: no luck',
      1,
    ]);
    await press('Escape');
    expect(await details()).to.eql([]);
  });

  it('filters, pauses and clears, by keyboard', async () => {
    await page.evaluate(() => (window.load('cat'), cancel(window.load('dog'))));
    await press('Tab', 'Tab');
    await page.keyboard.type('CANCELLED');
    expect(await rows()).to.eql(["load('dog')"]);
    await press('Control+a', 'Backspace', 'Tab', 'Space');
    await page.evaluate(() => window.load('eel'));
    expect(await rows()).to.have.length(2);
    await press('Space');
    expect(await rows()).to.have.length(3);
    await press('Tab', 'Enter');
    expect(await rows()).to.eql([]);
  });

  for (const [how, deselect] of Object.entries({
    'Escape is pressed': () => press('Escape'),
    'the selected call is clicked again': () => page.getByRole('option', { selected: true }).click(),
  }))
    it(`follows the newest call again when ${how}`, async () => {
      const makeCalls = () => page.evaluate(() => Promise.all(Array.from({ length: 30 }, () => window.load()))).then(frame);
      const hiddenBelow = () =>
        page.getByRole('listbox').evaluate((list) => list.scrollHeight - list.scrollTop - list.clientHeight);
      await makeCalls();
      await page.getByRole('option').last().click();
      await makeCalls();
      expect(await hiddenBelow()).to.be.above(500);
      await deselect();
      await makeCalls();
      expect([await details(), await page.getByRole('option', { selected: true }).count()]).to.eql([[], 0]);
      expect(await hiddenBelow()).to.be.below(1);
    });

  it('filters by each word of the legend', async () => {
    await page.evaluate(async () => {
      const work = (name) => (name === 'ok' ? Promise.resolve() : name === 'bad' ? Promise.reject(name) : new Promise(() => {}));
      const [queue, busy, shared] = [limit(work, 1), trackAsync(dropWhileBusy(work)), coalesce(work)];
      await Promise.allSettled([shared('ok'), shared('ok'), retry(work, { attempts: 2, delay: 0 })('bad')]);
      void [queue('first'), queue('second'), busy('third'), busy('fourth')];
    });
    const found = {};
    for (const word of ['waiting', 'running', 'joined', 'retried', 'done', 'cancelled', 'failed']) {
      await page.getByRole('searchbox').fill(`${word} `);
      found[word] = (await rows()).map((label) => label.split("'")[1]).join();
    }
    expect(found).to.eql({
      waiting: 'second',
      running: 'first,third',
      joined: 'ok',
      retried: 'bad',
      done: 'ok,ok',
      cancelled: 'fourth',
      failed: 'bad',
    });
  });

  it('names a file', async () => {
    await page.evaluate(() => window.load(new File([], 'cover.png')));
    expect(await rows()).to.eql(["load(File 'cover.png')"]);
  });

  it('is dark on a dark page, and only there', async () => {
    const background = () => page.locator('details').evaluate((panel) => getComputedStyle(panel).backgroundColor);
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await background()).to.equal('rgb(255, 255, 255)');
    await page.addStyleTag({ content: ':root { color-scheme: light dark }' });
    expect(await background()).to.equal('rgb(28, 34, 41)');
  });

  it('shows arguments and errors as text, and cuts large, cyclic and unreadable ones short', async () => {
    await page.evaluate(async () => {
      const markup = '<img src=x onerror=alert(1)>';
      const cyclic = { name: 'loop' };
      const { proxy, revoke } = Proxy.revocable({}, {});
      revoke();
      for (const argument of [Object.assign(cyclic, { cyclic }), 'x'.repeat(1e6), new Array(1e8), proxy, document.body])
        window.load(argument);
      await trackAsync(
        async function fail() {
          throw new Error(markup);
        },
        { swallowErrors: true },
      )(markup);
    });
    expect(await rows()).to.eql([
      "load({name: 'loop', cyclic: {name: 'loop', cyclic: {…}}})",
      `load('${'x'.repeat(60)}…')`,
      `load([${'undefined, '.repeat(6)}…])`,
      'load((cannot be read))',
      'load(HTMLBodyElement)',
      "fail('<img src=x onerror=alert(1)>')",
    ]);
    await page.getByRole('option').last().click();
    expect([(await details())[4], await page.locator('img').count()]).to.eql(['failed: Error: <img src=x onerror=alert(1)>', 0]);
  });

  it('keeps its styles to itself, shows one target in a container, and is removed whole', async () => {
    const styleOf = (locator) =>
      locator.evaluate((element) => `${getComputedStyle(element).fontSize} ${getComputedStyle(element).backgroundColor}`);
    expect([await styleOf(page.getByRole('button', { name: 'Clear' })), await styleOf(page.locator('body > p'))]).to.eql([
      '13px rgb(255, 255, 255)',
      '16px rgba(0, 0, 0, 0)',
    ]);
    await page.evaluate(() => {
      const target = {};
      window.unmount();
      window.unmount = mountDevtools({ container: document.querySelector('p'), target });
      window.load('unrelated');
      own(
        target,
        trackAsync(async function child() {}),
      )();
    });
    expect([await rows(), await page.locator('p [role=listbox]').count()]).to.eql([['child()'], 1]);
    await page.evaluate(() => (window.load(), window.unmount()));
    expect(await page.locator('underway-devtools').count()).to.equal(0);
    expect(await page.evaluate(() => Promise.try(mountDevtools, { container: '#app' }).catch(String))).to.include(
      "container must be an element, not '#app'",
    );
  });

  it('keeps no view-model alive', async () => {
    await page.evaluate(async () => {
      const vm = { name: 'vm' };
      await trackAsync(async (given) => given)(vm);
      window.kept = new WeakRef(vm);
    });
    await page.getByRole('option').click();
    await page.requestGC();
    expect([await page.evaluate(() => !window.kept.deref()), await rows()]).to.eql([true, ["anonymous({name: 'vm'})"]]);
  });

  it('holds the last 500 of 1,000 calls a second, and follows the newest', async () => {
    const gaps = await page.evaluate(async () => {
      const work = trackAsync(function work() {
        return currentRun().sleep(100);
      });
      const [start, gaps] = [performance.now(), []];
      for (let made = 0, last = start; made < 3000;) {
        await new Promise(requestAnimationFrame);
        gaps.push(performance.now() - last);
        for (last = performance.now(); made < Math.min(3000, last - start);) work(++made);
      }
      return gaps.sort((a, b) => a - b);
    });
    console.log(
      `      frames: median ${gaps[gaps.length >> 1].toFixed(1)} ms, 95th percentile ${gaps[Math.floor(gaps.length * 0.95)].toFixed(1)} ms`,
    );
    const labels = await rows();
    expect([labels.length, labels[0], labels.at(-1)]).to.eql([500, 'work(2501)', 'work(3000)']);
    expect(
      await page.getByRole('listbox').evaluate((list) => list.scrollHeight - list.scrollTop - list.clientHeight),
    ).to.be.below(1);
  });
});
