import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { books } from '../../samples/books';
import { holdBack } from '../browser/browser';
import { run } from '../package/app';
import { install, laterRequests, requestsTo, runTool, serve, serveFiles } from './apps';
import { behavesInChromium, button, complaints, page, text, tripleClick, usePage } from './in-chromium';
import { startServer } from './start-server';

describe("an Angular app on the CLI's defaults", () => {
  let app;
  before(() => (app = install('angular', 'README-2.ts')));

  // Only a development build checks for NG0100.
  for (const configuration of ['development', 'production']) {
    describe(`zoneless, in ${configuration}`, () => {
      let server;
      behavesInChromium(
        async () => (
          await runTool(app, 'ng', 'build', '-c', configuration),
          (server = await serveFiles(join(app, 'dist/angular/browser')))
        ),
      );

      it("tracks the README's example, which Angular and MobX both see", async () => {
        const release = await holdBack(page, /save/);
        const before = server.books.counts.save.requests;
        await button('README').click();
        await page.getByText('true true').waitFor();
        release();
        await page.getByText('false false').waitFor();
        expect(server.books.counts.save.requests).to.equal(before + 1);
      });

      it('shows its calls in the devtools', async () => {
        await tripleClick('Save');
        await page.getByRole('searchbox').fill('was busy');
        await page.waitForFunction(
          () => document.querySelector('underway-devtools').shadowRoot.querySelectorAll('[role=option]').length === 2,
        );
        await page.getByRole('option').first().click();
        await page.getByText('cancelled: the member was busy').waitFor();
      });

      it('warns once of a field that its decorators cannot see', async () => {
        await Promise.all([page.waitForEvent('console'), tripleClick('Unguarded')]);
        expect(complaints.splice(0).join('\n')).to.match(/^underway: the decorators of [\w$]+\.send cannot see it[^\n]*$/);
      });
    });
  }

  for (const [name, configuration] of Object.entries({ zoneless: 'rendered', 'with zone.js': 'rendered,zone' })) {
    describe(`the manual's components on a server, ${name}`, () => {
      let api, server;
      const [first, second, , fourth] = books.map(({ title }) => title);
      const headingsIn = (html) => html.match(/(?<=<h[12]>)[^<]*/g);
      const hydrated = async () => {
        await page.goto(server.url);
        await page.waitForFunction(() => document.title.startsWith('Stable'));
      };

      before(async () => {
        api = await serve();
        await runTool(app, 'ng', 'build', '-c', configuration, '--define', `API='${api.url}'`);
        server = await startServer(app, 'dist/angular/server/server.mjs');
      });
      after(() => Promise.all([server?.close(), api.close()]));
      usePage();

      it('prerenders a page that polls, with what a debounced call has loaded', () => {
        expect(headingsIn(readFileSync(join(app, 'dist/angular/browser/prerendered/index.html'), 'utf8'))).to.eql([
          first,
          second,
        ]);
      });

      it('renders that page for each request, and makes no request after the response', async () => {
        const before = requestsTo(api, 'feed');
        for (let count = 0; count < 3; count++) {
          const answer = await fetch(server.url, { signal: AbortSignal.timeout(20_000) });
          expect(headingsIn(await answer.text())).to.eql([first, second]);
        }
        expect(requestsTo(api, 'feed')).to.be.at.least(before + 3);
        expect(await laterRequests(api, 'feed', 'book')).to.equal(0);
        expect(server.printed().trim()).to.equal(server.url);
      });

      it('is stable once the debounced call has ended, and polls until the component is destroyed', async () => {
        await hydrated();
        expect(await page.title()).to.equal(`Stable with ${first}`);
        expect(await laterRequests(api, 'feed')).to.be.above(0);
        await button('Remove').click();
        await text('Exporting').waitFor({ state: 'detached' });
        expect(await laterRequests(api, 'feed')).to.equal(0);
      });

      it("aborts the request of an old input of Angular's resource", async () => {
        await hydrated();
        const release = await holdBack(page, /id=3/);
        await Promise.all([page.waitForRequest(/id=3/), button('Next').click()]);
        const [failed] = await Promise.all([page.waitForEvent('requestfailed'), button('Next').click()]);
        expect(failed.url()).to.include('id=3');
        await text(fourth).waitFor();
        release();
      });

      it('takes a refused like off the page, and tells only the handler', async () => {
        await hydrated();
        const release = await holdBack(page, /favourite/);
        await button('Remove').click();
        await button('Like').click();
        await button('Liked').waitFor();
        release();
        await button('Like').waitFor();
        expect(complaints.splice(0).join('\n')).to.match(/^[^\n]*status of 400[^\n]*\ntoast for like: Error: 400$/);
      });

      if (name === 'zoneless') return;
      it("calls a poll's function in the zone", async () => {
        await hydrated();
        for (const name of ['Next', 'Next']) await button(name).click();
        await page.getByText(/^\w+,\w+,\w+$/).waitFor();
        expect(await page.locator('output').textContent()).to.equal('true,true,true');
      });
    });
  }

  it('runs held calls and polls under fakeAsync', () => {
    expect(JSON.parse(run(app, process.execPath, 'fake-async.mjs'))).to.eql({
      rateLimit: 'a@0 b@1000',
      throttle: 'a@0 d@1400',
      maxWait: 'c@1000 d@1700',
      exact: 'a@0 c@1000 d@2000',
      poll: 'p@0 p@1000 p@2000',
    });
  });
});
