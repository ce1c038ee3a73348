import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe'];
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM_PATH ?? onPath.find(existsSync);
  if (!found) throw new Error('No Chromium on PATH; install it, or set CHROMIUM_PATH');
  return found;
}

/** Serves the demo on a free loopback port, and starts a browser. */
export async function launch() {
  const executablePath = findChromium();
  const { createServer } = await import('vite');
  const vite = await createServer({ root: join(__dirname, '../../samples/demo'), server: { port: 0 }, logLevel: 'error' });
  await vite.listen();
  const args = ['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'];
  const browser = await chromium.launch({ executablePath, args });
  return { browser, url: vite.resolvedUrls.local[0], close: () => Promise.all([browser.close(), vite.close()]) };
}
