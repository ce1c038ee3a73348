// The packed package in real apps, each with its own tools and their default settings.
import { expect } from 'chai';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BookServer } from '../../samples/server';
import { holdBack, launchChromium, openPage } from '../browser/browser';
import { examples, textOf } from '../docs/examples';
import { newFolder, root, run, tarball } from '../package/app';

/** A copy of an app with the package installed, and with the README's example and those that need its types in src/manual. */
function install(name) {
  const app = newFolder();
  cpSync(join(__dirname, name), app, { recursive: true });
  mkdirSync(join(app, 'src/manual'));
  for (const { file, code } of examples.filter(({ file, app }) => app === name || file === 'README-1.ts'))
    writeFileSync(join(app, 'src/manual', file), code);
  cpSync(join(root, 'test/docs/surroundings.d.ts'), join(app, 'src/manual/surroundings.d.ts'));
  run(app, 'npm', 'ci');
  run(app, 'npm', 'install', tarball());
  return app;
}

/** Serves the sample API, and all else through `handle`. */
async function serve(handle) {
  const books = new BookServer({ latency: 100 });
  const http = createServer((request, response) =>
    request.url.startsWith('/api/') ? books.handle(request, response) : handle(request, response),
  );
  await once(http.listen(0, '127.0.0.1'), 'listening');
  return { books, url: `http://127.0.0.1:${http.address().port}/`, close: () => http.close().closeAllConnections() };
}

function serveFiles(folder) {
  return serve((request, response) => {
    const file = join(folder, new URL(request.url, 'http://localhost').pathname.replace(/\/$/, '/index.html'));
    if (!existsSync(file)) return response.writeHead(404).end();
    response
      .writeHead(200, { 'content-type': extname(file) === '.html' ? 'text/html' : 'text/javascript' })
      .end(readFileSync(file));
  });
}

let browser, server, page, complaints;
const button = (name) => page.getByRole('button', { name, exact: true });
const tripleClick = (name) => button(name).evaluate((element) => [1, 2, 3].forEach(() => element.click()));
const idle = () => page.getByText('Busy', { exact: true }).waitFor({ state: 'detached' });

before(async () => (browser = await launchChromium()));
after(() => browser?.close());

/** The checks that every app gets, on the server that `start` gives. */
function behavesInChromium(start, { searches = true } = {}) {
  before(async () => (server = await start()));
  after(() => server?.close());
  beforeEach(async () => {
    ({ page, complaints } = await openPage(browser));
    await page.goto(server.url);
    await button('Save').waitFor();
    await idle();
  });
  afterEach(async () => {
    await page.close();
    expect(complaints, 'the console').to.eql([]);
  });

  it('saves once for a triple click, with a spinner that comes and goes', async () => {
    const release = await holdBack(page, /save/);
    await tripleClick('Save');
    await page.getByText('Busy', { exact: true }).waitFor();
    expect(await button('Save').isDisabled()).to.equal(true);
    release();
    await idle();
    expect([server.books.counts.save.requests, await button('Save').isDisabled()]).to.eql([1, false]);
  });

  if (!searches) return;
  it('aborts a superseded search', async () => {
    await page.getByRole('textbox').first().fill('m');
    await server.books.until('search', ({ open }) => open > 0);
    await page.getByRole('textbox').first().fill('dracula');
    await server.books.until('search', ({ aborted }) => aborted === 1);
    await idle();
    expect(await page.getByRole('listitem').allTextContents()).to.eql(['Dracula']);
  });
}

describe("Vite's React template, set up by the README", () => {
  let app;
  before(() => {
    app = install('vite-react');
    const [, file] = textOf('README.md').match(/^\| Vite \| `(.*?)`/m);
    const [, flags] = textOf('README.md').match(/^```json\n([^]*?)\n```/m);
    const config = readFileSync(join(app, file), 'utf8');
    writeFileSync(join(app, file), config.replace('"compilerOptions": {', `$&${flags},`));
  });

  describe('in development', () =>
    behavesInChromium(async () => {
      const vite = await import(pathToFileURL(join(app, 'node_modules/vite/dist/node/index.js')).href);
      const api = await serve((_request, response) => response.writeHead(404).end());
      const dev = await vite.createServer({
        root: app,
        logLevel: 'error',
        server: { host: '127.0.0.1', port: 0, proxy: { '/api': api.url } },
      });
      await dev.listen();
      return { books: api.books, url: dev.resolvedUrls.local[0], close: () => dev.close().then(api.close) };
    }));

  describe('built', () => behavesInChromium(() => (run(app, 'npm', 'run', 'build'), serveFiles(join(app, 'dist')))));
});

describe("a zoneless Angular app on the CLI's defaults", () => {
  let app;
  before(() => (app = install('angular')));

  // Only a development build checks for NG0100.
  for (const configuration of ['development', 'production']) {
    describe(configuration, () => {
      behavesInChromium(
        () => (run(app, 'npx', 'ng', 'build', '-c', configuration), serveFiles(join(app, 'dist/angular/browser'))),
      );

      it("guards the README's example, which Angular and MobX both see", async () => {
        const release = await holdBack(page, /save/);
        const before = server.books.counts.save.requests;
        await tripleClick('README');
        await page.getByText('true true').waitFor();
        release();
        await page.getByText('false false').waitFor();
        expect(server.books.counts.save.requests).to.equal(before + 1);
      });

      it('shows its calls in the devtools', async () => {
        await tripleClick('Save');
        await page.getByRole('searchbox').fill('dropped');
        await page.waitForFunction(
          () => document.querySelector('underway-devtools').shadowRoot.querySelectorAll('[role=option]').length === 2,
        );
        await page.getByRole('option').first().click();
        await page.getByText('cancelled: dropped without running').waitFor();
      });

      it('warns once of a field that its decorators cannot see', async () => {
        await Promise.all([page.waitForEvent('console'), tripleClick('Unguarded')]);
        expect(complaints.splice(0).join('\n')).to.match(/^underway: the decorators of [\w$]+\.send cannot see it[^\n]*$/);
      });
    });
  }
});

describe('a Vue component that uses watchState', () => {
  behavesInChromium(
    () => {
      const app = install('vue');
      run(app, 'npx', 'tsc');
      run(app, 'npm', 'run', 'build');
      return serveFiles(join(app, 'dist'));
    },
    { searches: false },
  );
});
