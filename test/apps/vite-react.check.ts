import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { run } from '../package/app';
import { addFlags, install, serve, serveFiles } from './apps';
import { behavesInChromium } from './in-chromium';

describe("Vite's React template, set up by the README", () => {
  let app;
  before(() => {
    app = install('vite-react', 'README-1.ts');
    addFlags(app, 'Vite');
  });

  describe('in development', () =>
    behavesInChromium(async () => {
      const vite = await import(pathToFileURL(join(app, 'node_modules/vite/dist/node/index.js')).href);
      const api = await serve();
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
