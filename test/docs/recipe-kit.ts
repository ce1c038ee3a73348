import { JSDOM } from 'jsdom';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { createRoot } from 'react-dom/client';
import ts from 'typescript';
import { handleErrors } from 'underway';
import { rewrite } from '../../src/tools/rewriter/rewrite';
import { load, textOf } from './examples';

export { turn };

/** Waits for a condition, however slow the machine is. */
export async function until(holds) {
  const deadline = Date.now() + 20_000;
  while (!holds()) {
    if (Date.now() > deadline) throw new Error(`Never came true: ${holds}`);
    await sleep(1);
  }
}

/** The exports of a code block under a heading of the manual, after the build step. */
export function example(page, heading, surroundings, index = 0, edit = (code) => code) {
  const section = textOf(`docs/${page}.md`).split(`\n## ${heading}\n`)[1].split('\n## ')[0];
  const [, extension, code] = [...section.matchAll(/^```(tsx?)\n([^]*?)^```/gm)][index];
  const file = `example.${extension}`;
  const options = { target: ts.ScriptTarget.ES2022, experimentalDecorators: true };
  const source = edit(code);
  const built = rewrite(source, file)?.code ?? source;
  return load(ts.transpile(built, { ...options, module: ts.ModuleKind.ES2022, jsx: ts.JsxEmit.ReactJSX }, file), surroundings);
}

function apiOver(fetch, tokenOf) {
  async function request(path, body?, signal?) {
    const headers = { authorization: tokenOf() ?? '' };
    const response = await fetch(path, { method: 'POST', body, headers, signal });
    const answer = await response.json();
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    return answer;
  }
  return {
    search: (query, signal) => request('/search', query, signal),
    book: (id, signal) => request('/book', `${id}`, signal),
    page: (_genre, page, _perPage, signal) => request('/page', `${page}`, signal),
    messages: (room, signal) => request('/messages', room, signal),
    job: (signal) => request('/job', '', signal),
    approve: (id) => request('/approve', `${id}`),
    pay: () => request('/pay'),
    isFree: (name, signal) => request('/free', name, signal),
    rename: (id, title) => request('/rename', `${id} ${title}`),
    send: (message) => request('/send', message),
    saveNote: (note) => request('/note', note),
    save: ({ id }) => request('/save', `${id}`),
    remove: (id) => request('/remove', `${id}`),
    refresh: (token) => request('/refresh', token),
    async upload(file, signal, onProgress) {
      onProgress(1, file.size);
      await request('/upload', await file.text(), signal);
    },
  };
}

/**
 * For each test: a real server that holds every request until the test answers it, what a browser gives the examples, and the README's error handler.
 * A request is named by its path and body, as in 'note hello'.
 */
export function useWorld() {
  let server, held, removeHandler;
  const world = {
    /** The requests that the client has begun, which is known without waiting for the network. */
    sent: [],
    toasts: [],
    tokenOf: () => undefined,
    server: undefined,
    surroundings: undefined,
    recipe: (page, heading, index = 0) => example(page, heading, world.surroundings, index),
    async request(name) {
      await until(() => held.some((request) => request.name === name)).catch(() => {
        throw new Error(`No request '${name}' among: ${world.sent.join(', ')}`);
      });
      return held.splice(
        held.findIndex((request) => request.name === name),
        1,
      )[0];
    },
    answer: async (name, body = null, status = 200) => (await world.request(name)).answer(body, status),
    refuse: (name) => world.answer(name, null, 500),
    dispatch: (type) => world.surroundings.dispatchEvent(new Event(type)),
  };

  beforeEach(async function () {
    const requests = (held = []);
    server = createServer(async (request, response) => {
      const body = await text(request).catch(() => 'aborted');
      requests.push({
        name: `${request.url.slice(1)} ${body}`.trim(),
        token: request.headers.authorization,
        isAborted: () => response.destroyed,
        answer: (answer = null, status = 200) => void response.writeHead(status).end(JSON.stringify(answer)),
        hangUp: () => void response.destroy(),
      });
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const address = `http://127.0.0.1:${server.address().port}`;
    const [sent, toasts, events, stored] = [[], [], new EventTarget(), new Map()];
    const send = (path, options) => {
      sent.push(`${path.slice(1)} ${options.body ?? ''}`.trim());
      return fetch(address + path, options);
    };
    Object.assign(world, { server, sent, toasts, tokenOf: () => undefined });
    world.surroundings = {
      api: apiOver(send, () => world.tokenOf()),
      fetch: send,
      toast: (error) => toasts.push(error.name === 'Error' ? error.message : error.name),
      navigator: { onLine: true },
      localStorage: { getItem: (key) => stored.get(key) ?? null, setItem: (key, value) => stored.set(key, value) },
      addEventListener: events.addEventListener.bind(events),
      removeEventListener: events.removeEventListener.bind(events),
      dispatchEvent: events.dispatchEvent.bind(events),
    };
    removeHandler = handleErrors(world.surroundings.toast);
  });

  afterEach(() => {
    removeHandler();
    server.close();
    server.closeAllConnections();
  });
  return world;
}

/** Gives each test of the surrounding suite a page, and returns the function that makes a React root in it. */
export function useReact() {
  let roots;
  beforeEach(() => {
    const { window } = new JSDOM();
    roots = [];
    Object.assign(globalThis, { window, document: window.document, IS_REACT_ACT_ENVIRONMENT: false });
  });
  afterEach(async () => {
    for (const root of roots) root.unmount();
    await sleep(1); // React's scheduler still reads `window`
    await turn();
    // A render that was never mounted leaves a timer, which would go on under a later test's fake clock.
    require('mobx-react-lite').clearTimers(); // loaded late, since it refuses an old MobX
    delete globalThis.window;
    delete globalThis.document;
  });
  return (element) => {
    const container = document.createElement('div');
    roots.push(createRoot(container));
    roots.at(-1).render(element);
    return container;
  };
}
