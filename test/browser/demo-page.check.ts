import { expect } from 'chai';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { launchChromium, openPage } from './browser';
import { button, describeDemo, eventually, idle, input, page, panel, press, refuse, root, shoot } from './demo';

describeDemo('the page', () => {
  afterEach(() => page.setViewportSize({ width: 1280, height: 900 }));

  it("names a resource and a list in the timeline by their owner's field", async () => {
    await press('Edit Armadale');
    await eventually(() => panel('Timeline').getByRole('listbox').textContent(), /CatalogueVm\.list\(.*SelectionVm\.detail\(/);
  });

  it('gives the star a contrast of 4.5 to 1, in both schemes', async () => {
    function luminance(colour) {
      const channels = colour.match(/\d+/g).map((value) => value / 255);
      const [red, green, blue] = channels.map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
      return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
    }

    for (const colorScheme of ['dark', 'light']) {
      await page.emulateMedia({ colorScheme });
      const colours = await button('Favourite Armadale').evaluate((star) => [
        getComputedStyle(star).color,
        getComputedStyle(star.closest('.panel')).backgroundColor,
      ]);
      const [darker, lighter] = colours.map(luminance).sort((a, b) => a - b);
      expect((lighter + 0.05) / (darker + 0.05), colorScheme).to.be.at.least(4.5);
    }
  });

  it('makes every button 44 px high on a phone', async () => {
    await page.setViewportSize({ width: 390, height: 800 });
    const heights = await page.evaluate(() => [...document.querySelectorAll('button')].map((each) => each.offsetHeight));
    expect(Math.min(...heights)).to.be.at.least(44);
  });

  it('fits a phone, with a long title in every panel, and follows the dark scheme', async () => {
    const long = 'Unbroken'.repeat(20);
    await press('Upload four samples', 'Edit Armadale', 'Write a note');
    await input('Note on Armadale').fill('Two men, one name.');
    await page.getByRole('combobox').fill('the');
    await idle();
    const backgrounds = new Set();
    for (const colorScheme of ['dark', 'light']) {
      await page.emulateMedia({ colorScheme });
      backgrounds.add(await panel('Feed').evaluate((feed) => getComputedStyle(feed).backgroundColor));
      for (const width of [1280, 390]) {
        await page.setViewportSize({ width, height: 800 });
        await shoot(`${colorScheme}-${width}`);
      }
    }
    expect(backgrounds.size).to.equal(2);

    await input('New book').fill(long);
    await press('Add', `Edit ${long}`);
    await refuse(/api\/save/);
    await input('Title').fill(`${long}!`);
    await press('Save', 'Sign out');
    await page.getByRole('combobox').fill(`${long}?`);
    await page.getByText('Nothing matches').waitFor();
    await page.getByRole('switch').check();
    await button(`Favourite ${long}`).dispatchEvent('click');
    await page.setViewportSize({ width: 340, height: 700 });
    await shoot('long');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).to.equal(340);
  });
});

describe('npm run demo', () => {
  it('serves the page and its books, and prints no warning', async () => {
    const vite = spawn(process.execPath, [join(root, '../../node_modules/vite/bin/vite.js'), root, '--port', '0']);
    const browser = await launchChromium();
    let [printed, warned] = ['', ''];
    vite.stdout.on('data', (text) => (printed += stripVTControlCharacters(String(text))));
    vite.stderr.on('data', (text) => (warned += text));
    try {
      await eventually(() => printed, /http:\S+\n/);
      const tab = await openPage(browser);
      await tab.page.goto(printed.match(/http:\S+/)[0]);
      await button('Edit Armadale', tab.page).waitFor();
      expect([warned, tab.complaints]).to.eql(['', []]);
    } finally {
      await browser.close();
      if (vite.kill()) await once(vite, 'exit');
    }
  });
});
