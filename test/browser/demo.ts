// What the demo's tests share. The page is built once. Each test loads it anew, in the same tab, with a book server of its own.
import { expect } from 'chai';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BookServer } from '../../samples/server';
import { holdBack, launchChromium, openPage } from './browser';

export const root = join(__dirname, '../../samples/demo');
export let page, server, requests;
let site, complaints, listeners;
const servers = [];

async function start() {
  const { build, preview } = await import('vite');
  const outDir = mkdtempSync(join(tmpdir(), 'underway-demo-'));
  // A development build has the warnings of React and MobX, and StrictMode's double effects.
  process.env.NODE_ENV = 'development';
  const config = { root, mode: 'development', logLevel: 'error', build: { outDir, minify: false } };
  await build(config);
  // By the page's address, so that a late write of one test cannot reach the next test's books.
  const serverOf = ({ headers }) => servers[new URL(headers.referer).searchParams.get('test')];
  const api = (request, response, next) =>
    request.url.startsWith('/api/') ? serverOf(request).handle(request, response) : next();
  const plugins = [{ name: 'test-api', configurePreviewServer: ({ middlewares }) => void middlewares.use(api) }];
  const vite = await preview({ ...config, plugins, preview: { host: '127.0.0.1', port: 0 } });
  const browser = await launchChromium();
  const close = () => Promise.all([browser.close(), vite.close()]).then(() => rmSync(outDir, { recursive: true }));
  return { browser, url: vite.resolvedUrls.local[0], close };
}

after(() => site?.close());

export const addServer = () => servers.push((server = new BookServer({ latency: 0 })));

/** The address of a page that talks to the newest book server. */
export async function addressOfPage() {
  site ??= await start();
  return `${site.url}?test=${servers.indexOf(server)}`;
}

async function load(tab) {
  await tab.goto(await addressOfPage());
  await tab.locator('[aria-label=Books] li').first().waitFor();
}

export async function openSecondTab() {
  const { page: tab } = await openPage(site.browser);
  await load(tab);
  return tab;
}

export function describeDemo(title, tests) {
  describe(`the demo in Chromium: ${title}`, () => {
    before(async () => {
      if (page) return;
      site ??= await start();
      ({ page, complaints, requests } = await openPage(site.browser));
      listeners = page.listeners('request');
      page.setDefaultTimeout(20_000);
      // The clock runs as usual, and a test can skip ahead.
      await page.clock.install();
    });
    after(() => page?.goto('about:blank'));
    beforeEach(async () => {
      addServer();
      await load(page);
      requests.length = 0;
      await idle();
    });
    afterEach(async () => {
      for (const listener of page.listeners('request')) if (!listeners.includes(listener)) page.off('request', listener);
      page.removeAllListeners('response');
      await page.unrouteAll({ behavior: 'ignoreErrors' });
      // The browser itself logs each refused request, and no page can stop it.
      expect(
        complaints.splice(0).filter((text) => !/^Failed to load resource.*(503|404|ERR_FAILED)/.test(text)),
        'the console',
      ).to.eql([]);
    });
    tests();
  });
}

export const panel = (name) => page.getByRole('region', { name, exact: true });
export const button = (name, within = page) => within.getByRole('button', { name, exact: true });
export const input = (name) => page.getByLabel(name, { exact: true });
export const rows = () => page.getByRole('list', { name: 'Books' }).getByRole('listitem');
export const titles = () =>
  rows()
    .locator('.grow')
    .evaluateAll((all) => all.map((row) => row.firstChild.textContent));
export const arrivals = () => page.getByRole('list', { name: 'Arrivals' }).getByRole('listitem').allTextContents();
export const toasts = () => page.getByRole('list', { name: 'Notifications' }).getByRole('listitem').allTextContents();
export const stored = (title) => server.books.find((book) => book.title === title);
export const idle = () => page.waitForFunction(() => !document.querySelector('[aria-busy=true], .busy-bar, .spinner'));
export const hold = (pattern) => holdBack(page, pattern);
export const skip = (ms) => page.clock.fastForward(ms);
export const pause = async () => page.clock.pauseAt((await page.evaluate(() => Date.now())) + 60_000);
export const focused = () =>
  page.evaluate(() => {
    const { ariaLabel, id, tagName, textContent } = document.activeElement;
    return ariaLabel || id || `${tagName} ${textContent.slice(0, 20)}`;
  });

/** Presses each button in turn, and waits for what it has started. */
export async function press(...names) {
  for (const name of names) await button(name).click().then(idle);
}

/** Answers the requests that match with a 503, until the returned function is called. */
export async function refuse(pattern) {
  const handler = (route) => route.fulfill({ status: 503, json: 'The server is unavailable' });
  await page.route(pattern, handler);
  return () => page.unroute(pattern, handler);
}

/** Reads until the result is the expected one, or matches it. */
export async function eventually(read, expected) {
  for (const deadline = Date.now() + 20_000; ; await sleep(20)) {
    const actual = await read();
    try {
      return expected instanceof RegExp ? expect(actual).to.match(expected) : expect(actual).to.eql(expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Skips ahead until the catalogue's poll has done what `hasHappened` looks for. */
export const pollUntil = (hasHappened) => eventually(async () => (await hasHappened()) || skip(3000).then(() => false), true);

/** With SCREENSHOTS set to a folder, pictures are saved there. */
export const shoot = (name, what = page) =>
  process.env.SCREENSHOTS && what.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
