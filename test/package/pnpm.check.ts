import { expect } from 'chai';
import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { consumer, newFolder, root, run, tarball } from './app';

/** The version that the project itself has. */
const pinned = (...names) =>
  Object.fromEntries(names.map((name) => [name, require(join(root, 'node_modules', name, 'package.json')).version]));

describe('a pnpm workspace whose stores have ts-node, and whose app has React and another TypeScript', () => {
  let workspace;
  before(() => {
    workspace = newFolder();
    const shared = { underway: `file:${tarball()}`, ...pinned('mobx') };
    const files = {
      'pnpm-workspace.yaml': 'packages: [stores, app]\nhoist: false',
      'package.json': '{ "private": true }',
      'stores/package.json': JSON.stringify({
        name: 'stores',
        dependencies: shared,
        devDependencies: pinned('ts-node', 'typescript'),
      }),
      'stores/index.js': "exports.load = require('underway').trackAsync(async () => {});",
      'stores/tsconfig.json':
        '{ "compilerOptions": { "module": "nodenext", "moduleResolution": "nodenext", "target": "es2022" }, "ts-node": { "transpileOnly": true } }',
      'stores/main.ts': "import { stoppable } from 'underway'; stoppable(async () => await 'ran')().then(console.log);",
      'app/package.json': JSON.stringify({
        name: 'app',
        dependencies: { ...shared, ...pinned('react'), typescript: '5.9.3', stores: 'workspace:*' },
      }),
      'app/index.js': `require('underway/react');
        const { load } = require('stores');
        load();
        console.log(require('underway').isBusy(load));`,
    };
    for (const [file, text] of Object.entries(files)) {
      mkdirSync(dirname(join(workspace, file)), { recursive: true });
      writeFileSync(join(workspace, file), text);
    }
    run(workspace, join(consumer(), 'node_modules/.bin/pnpm'), 'install', '--store-dir', newFolder());
  });

  it('has one copy', () => {
    const copyOf = (name) => realpathSync(join(workspace, name, 'node_modules/underway'));
    expect(copyOf('stores')).to.equal(copyOf('app'));
    expect(run(workspace, process.execPath, 'app')).to.equal('true');
  });

  it("runs underway/register with the stores' ts-node", () => {
    expect(run(join(workspace, 'stores'), process.execPath, '--require', 'underway/register', 'main.ts')).to.equal('ran');
  });
});
