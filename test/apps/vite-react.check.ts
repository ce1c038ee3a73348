import { expect } from 'chai';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { holdBack } from '../browser/browser';
import { textOf } from '../docs/examples';
import { root, run } from '../package/app';
import { addFlags, install, serve, serveFiles } from './apps';
import { behavesInChromium, button, page, text, usePage } from './in-chromium';

describe("Vite's React template, set up by the README", () => {
  let app;
  before(() => {
    app = install('vite-react', 'README-1.ts', 'react-6.tsx');
    addFlags(app, 'Vite');
  });

  const edit = (file, from, to) => writeFileSync(join(app, file), readFileSync(join(app, file), 'utf8').replace(from, to));

  async function develop(config = 'vite.config.ts') {
    const vite = await import(pathToFileURL(join(app, 'node_modules/vite/dist/node/index.js')).href);
    const api = await serve();
    const dev = await vite.createServer({
      root: app,
      configFile: join(app, config),
      logLevel: 'error',
      server: { host: '127.0.0.1', port: 0, proxy: { '/api': api.url } },
    });
    await dev.listen();
    return { books: api.books, url: dev.resolvedUrls.local[0], close: () => dev.close().then(api.close) };
  }

  /** Opens this page of the development server for each test. */
  function useDevelopmentPage(path, config?) {
    let server;
    before(async () => (server = await develop(config)));
    after(() => server?.close());
    usePage();
    beforeEach(() => page.goto(server.url + path));
  }

  describe('in development', () => behavesInChromium(develop));

  describe('built', () => behavesInChromium(() => (run(app, 'npm', 'run', 'build'), serveFiles(join(app, 'dist')))));

  describe('under Fast Refresh', () => {
    useDevelopmentPage('refresh.html');
    let release;
    beforeEach(async () => {
      release = await holdBack(page, /api\/upload/);
      await button('Upload').click();
      await text('pending').waitFor();
      await page.evaluate('window.isSamePage = true');
    });

    it('goes on with an upload after an edit to the JSX', async () => {
      edit('src/refresh/upload.tsx', 'First title', 'Second title');
      await text('Second title').waitFor();
      await text('The app is busy').waitFor();
      release();
      await text('success').waitFor();
    });

    it('makes a new view-model after an edit to its class', async () => {
      edit('src/refresh/upload-vm.ts', 'First class', 'Second class');
      await text('Second class').waitFor();
      await text('idle').waitFor();
      await text('The app is at rest').waitFor();
      await button('Upload').click();
      await text('The app is busy').waitFor();
      release();
      await text('success').waitFor();
      expect(await page.evaluate('window.isSamePage')).to.equal(true);
    });
  });

  describe('with the React Compiler', () => {
    const config = 'vite.compiler.config.ts';
    before(() => {
      const [, plugins] = textOf('README.md').match(/^\| Vite with the React Compiler .*`(plugins: .*?)`/m);
      edit(config, 'presets:', `${plugins}, presets:`);
    });

    describe('built', () =>
      behavesInChromium(() => (run(app, 'npx', 'vite', 'build', '--config', config), serveFiles(join(app, 'dist')))));

    describe('in development', () => {
      // Babel looks for its plugins from the working directory.
      before(() => process.chdir(app));
      after(() => process.chdir(root));
      useDevelopmentPage('compiler.html', config);

      it('shows a call in each way that the manual gives, and not in the way that it warns of', async () => {
        const release = await holdBack(page, /api\/search/);
        await button('Search').click();
        const reach = (state) =>
          Promise.all(['WithHook', 'WithGetter', 'OptedOut'].map((name) => page.locator(`#${name} ${state}`).waitFor()));
        await reach(':disabled');
        expect(await page.locator('#WithCall button').isDisabled()).to.equal(false);
        release();
        await reach(':enabled');
      });
    });
  });
});
