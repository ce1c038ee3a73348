import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

export const root = resolve(__dirname, '../..');
const scratch = mkdtempSync(join(tmpdir(), 'underway-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** Runs a command, and returns what it printed. If it fails, that goes into the error. */
export function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')}\n${error ?? ''}${stdout}${stderr}`);
  return stdout.trim();
}

export const newFolder = () => mkdtempSync(join(scratch, 'folder-'));

export function emptyApp() {
  const folder = newFolder();
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  return folder;
}

let packed;
export function tarball() {
  return (packed ??= join(scratch, run(root, 'npm', 'pack', '--silent', '--pack-destination', scratch).split('\n').at(-1)));
}

/** A repository of the work tree as it is, uncommitted changes included. */
export function clone() {
  const folder = newFolder();
  for (const file of run(root, 'git', 'ls-files', '--cached', '--others', '--exclude-standard').split('\n')) {
    if (existsSync(join(root, file))) cpSync(join(root, file), join(folder, file));
  }
  run(folder, 'git', 'init');
  run(folder, 'git', 'add', '.');
  run(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Test');
  return folder;
}

export const gitUrl = () => `git+${pathToFileURL(clone())}`;

let installed;
/** A copy of consumer/, with its tools and the packed package installed. */
export function consumer() {
  if (!installed) {
    installed = newFolder();
    cpSync(join(__dirname, 'consumer'), installed, { recursive: true });
    run(installed, 'npm', 'ci');
    run(installed, 'npm', 'install', tarball());
  }
  return installed;
}

export const tsc = (version, ...args) => run(consumer(), process.execPath, `node_modules/typescript${version}/bin/tsc`, ...args);
