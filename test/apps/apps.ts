// What the checks of the packed package in real apps share. Each app has its own tools, with their default settings.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { BookServer } from '../../samples/server';
import { examples, textOf } from '../docs/examples';
import { newFolder, root, run, tarball } from '../package/app';

Object.assign(process.env, { NEXT_TELEMETRY_DISABLED: '1', NG_CLI_ANALYTICS: 'false' });

/** A copy of an app with the package installed. Its src/manual has the examples that need its types, and those of these files. */
export function install(name, ...files) {
  const app = newFolder();
  cpSync(join(__dirname, name), app, { recursive: true });
  mkdirSync(join(app, 'src/manual'));
  for (const { file, code } of examples.filter(({ file, app }) => app === name || files.includes(file)))
    writeFileSync(join(app, 'src/manual', file), code);
  cpSync(join(root, 'test/docs/surroundings.d.ts'), join(app, 'src/manual/surroundings.d.ts'));
  run(app, 'npm', 'ci');
  run(app, 'npm', 'install', tarball());
  return app;
}

/** Adds the README's flags to a tsconfig of the app. */
export function addFlags(app, tool) {
  const [, file] = textOf('README.md').match(new RegExp(`^\\| ${tool} \\| \`(.*?)\``, 'm'));
  const [, flags] = textOf('README.md').match(/^```json\n([^]*?)\n```/m);
  const config = readFileSync(join(app, file), 'utf8');
  writeFileSync(join(app, file), config.replace('"compilerOptions": {', `$&${flags},`));
}

/** Runs one of the app's tools while the sample API goes on answering, and gives all that it printed. */
export async function runTool(app, tool, ...args) {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [join('node_modules/.bin', tool), ...args], {
    cwd: app,
    timeout: 240_000,
  }).catch((error) => {
    throw new Error(`${error.message}${error.stdout}`);
  });
  return stdout + stderr;
}

/** Serves the sample API, to any origin, and all else through `handle`. */
export async function serve(handle = (_request, response) => response.writeHead(404).end()) {
  const books = new BookServer({ latency: 100 });
  const http = createServer((request, response) =>
    request.url.startsWith('/api/')
      ? books.handle(request, response.setHeader('access-control-allow-origin', '*'))
      : handle(request, response),
  );
  await once(http.listen(0, '127.0.0.1'), 'listening');
  return { books, url: `http://127.0.0.1:${http.address().port}/`, close: () => http.close().closeAllConnections() };
}

export function serveFiles(folder) {
  return serve((request, response) => {
    const file = join(folder, new URL(request.url, 'http://localhost').pathname.replace(/\/$/, '/index.html'));
    if (!existsSync(file)) return response.writeHead(404).end();
    response
      .writeHead(200, { 'content-type': extname(file) === '.html' ? 'text/html' : 'text/javascript' })
      .end(readFileSync(file));
  });
}

export const requestsTo = ({ books }, route) => books.counts[route]?.requests ?? 0;

/** How many requests come to these routes in a time in which each of the manual's polls would call. */
export async function laterRequests(api, ...routes) {
  const total = () => routes.reduce((sum, route) => sum + requestsTo(api, route), 0);
  // One that was sent already may still be on its way.
  await sleep(200);
  const before = total();
  await sleep(2500);
  return total() - before;
}
