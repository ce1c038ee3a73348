import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

/** The program that the environment variable names, or else the first of these names on PATH. */
export function findProgram(variable, names) {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env[variable] ?? onPath.find(existsSync);
  if (!found) throw new Error(`No ${names[0]} on PATH; install it, or set ${variable}`);
  return found;
}

export function launchChromium() {
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ];
  const executablePath = findProgram('CHROMIUM_PATH', ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe']);
  return chromium.launch({ executablePath, args });
}

/** Opens a page, and collects its errors and warnings in `complaints` and the paths that it asks for in `requests`. */
export async function openPage(browser) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, reducedMotion: 'reduce' });
  const [complaints, requests] = [[], []];
  page.on('pageerror', (error) => complaints.push(String(error)));
  page.on('console', (message) => ['warning', 'error'].includes(message.type()) && complaints.push(message.text()));
  page.on('request', (request) => requests.push(new URL(request.url()).pathname));
  return { page, complaints, requests };
}

/** Holds back the requests that match, until the returned function is called. */
export async function holdBack(page, pattern) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(pattern, (route) => released.then(() => route.fallback()));
  return release;
}

/** Serves a folder, by default the demo, on a free loopback port, and starts a browser. */
export async function launch(root = join(__dirname, '../../samples/demo'), config = {}) {
  const { createServer } = await import('vite');
  const browser = await launchChromium();
  const vite = await createServer({ root, ...config, server: { host: '127.0.0.1', port: 0 }, logLevel: 'error' });
  await vite.listen();
  return { browser, url: vite.resolvedUrls.local[0], close: () => Promise.all([browser.close(), vite.close()]) };
}
