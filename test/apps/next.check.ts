import { expect } from 'chai';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { books } from '../../samples/books';
import { holdBack } from '../browser/browser';
import { addFlags, install, laterRequests, requestsTo, runTool, serve } from './apps';
import { button, idle, page, text, usePage } from './in-chromium';
import { startServer } from './start-server';

describe("Next's template, set up by the README", () => {
  let app, api, server;
  const ALARM = /two copies|error/i;
  const next = (command) => startServer(app, 'node_modules/.bin/next', command, '--hostname', '127.0.0.1', '--port', '0');
  const requests = () => [requestsTo(api, 'feed'), requestsTo(api, 'book')];

  before(async () => {
    app = install('next', 'react-1.tsx', 'react-5.tsx');
    addFlags(app, 'Next');
    api = await serve();
    process.env.NEXT_PUBLIC_API = api.url;
  });
  after(() => api?.close());

  async function hydrate(path) {
    await page.goto(server.url + path, { timeout: 120_000 });
    await button('Remove').waitFor();
  }

  function behavesInNext(paths) {
    usePage();
    after(() => server?.close());
    afterEach(() => expect(server.printed()).not.to.match(ALARM));

    it('makes no request on the server, for ten pages with a poll and a resource', async () => {
      const before = requests();
      for (let count = 0; count < 10; count++) {
        const html = await (await fetch(`${server.url}live`)).text();
        expect(html).to.include('<p>expiring,polled,jittered</p><p>Exporting</p><h1>From the server</h1>');
      }
      await laterRequests(api);
      expect(requests()).to.eql(before);
    });

    for (const path of paths) {
      it(`hydrates /${path}, polls, and makes no request after an unmount`, async () => {
        await hydrate(path);
        await text(books[0].title).waitFor();
        expect(await laterRequests(api, 'feed')).to.be.within(1, 3);
        const release = await holdBack(page, /id=2/);
        await button('Remove').click();
        await text('Busy').waitFor();
        release();
        await idle();
        expect(await laterRequests(api, 'feed', 'book')).to.equal(0);
      });
    }

    it('rests on a page that has been left, and polls again on the way back', async () => {
      await hydrate('');
      await text('Leave').click();
      await text('Away').waitFor();
      expect(await laterRequests(api, 'feed', 'book')).to.equal(0);
      await page.goBack();
      expect(await laterRequests(api, 'feed')).to.be.within(1, 3);
    });
  }

  describe('built', () => {
    let printed;
    before(async () => {
      printed = await runTool(app, 'next', 'build');
      server = await next('start');
    });

    it('prerenders what a server component awaits, with no request and no false alarm', () => {
      expect(readFileSync(join(app, '.next/server/app/index.html'), 'utf8')).to.include(
        '<p>cached,cached,ensured,reloaded,retried</p><p>expiring,polled,jittered</p><p>Exporting</p><h1>From the server</h1>',
      );
      expect(requests()).to.eql([0, 0]);
      expect(printed).not.to.match(ALARM);
    });

    behavesInNext(['', 'live']);
  });

  describe('in development, which has StrictMode', () => {
    before(async () => (server = await next('dev')));
    behavesInNext(['']);
  });

  describe('with pages that read an age or wait at random', () =>
    it('refuses to prerender them, as the manual says', async () => {
      for (const [name, call] of Object.entries({ ttl: 'expiring()', every: 'polled.ensure()', jitter: 'jittered()' })) {
        mkdirSync(join(app, 'app', name));
        const code = `import { Library } from '@/src/library'; export default async () => (await new Library().${call}).title;`;
        writeFileSync(join(app, 'app', name, 'page.tsx'), code);
      }
      const { message } = await runTool(app, 'next', 'build', '--debug-prerender').then(expect.fail, (error) => error);
      expect(message)
        .to.match(/"\/ttl".*Date\.now/)
        .and.match(/"\/every".*Date\.now/)
        .and.match(/"\/jitter".*Math\.random/);
    }));
});
