import { expect } from 'chai';
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { books } from '../../samples/books';
import { holdBack } from '../browser/browser';
import { textOf } from '../docs/examples';
import { run } from '../package/app';
import { install, requestsTo, serveFiles } from './apps';
import { button, idle, page, text, usePage } from './in-chromium';

describe("the manual's Svelte component", () => {
  let server;
  before(async () => {
    const app = install('svelte');
    renameSync(join(app, 'src/manual/vue-and-lit-2.ts'), join(app, 'src/manual/watched.ts'));
    writeFileSync(join(app, 'src/manual/Book.svelte'), textOf('docs/vue-and-lit.md').match(/^```svelte\n([^]*?)^```/m)[1]);
    run(app, 'npx', 'tsc');
    run(app, 'npm', 'run', 'build');
    server = await serveFiles(join(app, 'dist'));
  });
  after(() => server?.close());
  usePage();

  it('makes one call for each id from its template, with a spinner that comes and goes', async () => {
    await page.goto(server.url);
    await text(books[0].title).waitFor();
    await idle();
    const release = await holdBack(page, /book/);
    await button('Next').click();
    await text('Busy').waitFor();
    release();
    await text(books[1].title).waitFor();
    await idle();
    expect(requestsTo(server, 'book')).to.equal(2);
  });
});
