// Playwright cannot drive a stock Firefox, so this speaks WebDriver BiDi to it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WebSocket } from 'ws';
import { findProgram } from './browser';

export const ENTER = '\uE007';

export async function launchFirefox() {
  const program = findProgram('FIREFOX_PATH', ['firefox-esr', 'firefox', 'firefox.exe']);
  const profile = mkdtempSync(join(tmpdir(), 'underway-firefox-'));
  // The tests use 127.0.0.1 alone. With no DNS, Firefox cannot reach its own services.
  writeFileSync(join(profile, 'user.js'), 'user_pref("network.dns.disabled", true);\n');
  const args = ['--headless', '--no-remote', '--profile', profile, '--remote-debugging-port', '0', 'about:blank'];
  const firefox = spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(firefox, 'exit');
  // If a hook times out before it has got `close`, Firefox still ends with the tests.
  process.once('exit', () => firefox.kill());

  const address = await new Promise((resolve, reject) => {
    let printed = '';
    firefox.stderr.on('data', (text) => {
      const match = (printed += text).match(/listening on (ws:\S+)\s/);
      if (match) resolve(match[1]);
    });
    exited.then(() => reject(new Error(`Firefox has ended: ${printed}`)), reject);
  });
  const socket = new WebSocket(`${address}/session`);
  await once(socket, 'open');
  socket.on('message', (text) => {
    const message = JSON.parse(text);
    socket.emit(message.type === 'event' ? message.method : `answer ${message.id}`, message.params ?? message);
  });

  let lastId = 0;
  async function send(method, params) {
    socket.send(JSON.stringify({ id: ++lastId, method, params }));
    const [{ type, result, message }] = await once(socket, `answer ${lastId}`);
    if (type === 'error') throw new Error(`${method}: ${message}`);
    return result;
  }

  const complaints = [];
  socket.on('log.entryAdded', ({ level, text }) => ['warn', 'error'].includes(level) && complaints.push(text));
  await send('session.new', { capabilities: { alwaysMatch: { unhandledPromptBehavior: { beforeUnload: 'ignore' } } } });
  await send('session.subscribe', { events: ['log.entryAdded', 'browsingContext.userPromptOpened'] });

  async function openTab(url) {
    const { context } = await send('browsingContext.create', { type: 'tab' });
    await send('browsingContext.setViewport', { context, viewport: { width: 1280, height: 1400 } });
    await send('browsingContext.navigate', { context, url, wait: 'complete' });
    const perform = (source) => send('input.performActions', { context, actions: [source] });

    /** Calls the function in the page. Its arguments and its result go as JSON. */
    async function evaluate(fn, ...args) {
      const expression = `(async () => JSON.stringify((await (${fn})(...${JSON.stringify(args)})) ?? null))()`;
      const { result, exceptionDetails } = await send('script.evaluate', { expression, target: { context }, awaitPromise: true });
      if (exceptionDetails) throw new Error(exceptionDetails.text);
      return JSON.parse(result.value);
    }

    return {
      evaluate,
      /** Clicks the element with this label or text, with the mouse. */
      async click(name) {
        const locator = { type: 'xpath', value: `//*[@aria-label="${name}"] | //button[.="${name}"] | //label[.="${name}"]` };
        const [element] = (await send('browsingContext.locateNodes', { context, locator })).nodes;
        if (!element) throw new Error(`Nothing is named "${name}"`);
        const move = { type: 'pointerMove', x: 0, y: 0, origin: { type: 'element', element: { sharedId: element.sharedId } } };
        await perform({
          type: 'pointer',
          id: 'mouse',
          actions: [move, { type: 'pointerDown', button: 0 }, { type: 'pointerUp', button: 0 }],
        });
      },
      type: (text) =>
        perform({
          type: 'key',
          id: 'keyboard',
          actions: [...text].flatMap((value) => ['keyDown', 'keyUp'].map((type) => ({ type, value }))),
        }),
      /** Hides the tab behind a new one. */
      hide: () => send('browsingContext.create', { type: 'tab' }),
      /** Closes the tab without `beforeunload`. */
      close: () => send('browsingContext.close', { context }),
      /** Closes the tab as a user does, answers its prompt with "Leave", and gives the kind of that prompt. */
      async closeAndLeave() {
        const answered = once(socket, 'browsingContext.userPromptOpened').then(async ([{ type }]) => {
          await send('browsingContext.handleUserPrompt', { context, accept: true });
          return type;
        });
        return (await Promise.all([answered, send('browsingContext.close', { context, promptUnload: true })]))[0];
      },
    };
  }

  async function close() {
    await send('browser.close', {});
    await exited;
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }

  return { openTab, complaints, close };
}
