import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';

/** Runs a script in Node, and waits for the loopback address that it prints. */
export async function startServer(cwd, ...args) {
  const server = spawn(process.execPath, args, { cwd });
  const exited = once(server, 'exit');
  let output = '';
  const printed = () => stripVTControlCharacters(output);
  const url = await new Promise<string>((resolve, reject) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (text) => {
        output += text;
        const [address] = printed().match(/http:\/\/127\.0\.0\.1:\d+(?=\D)/) ?? [];
        if (address) resolve(`${address}/`);
      });
    }
    exited.then(() => reject(new Error(output)), reject);
  });
  return { url, printed, close: () => (server.kill(), exited) };
}
