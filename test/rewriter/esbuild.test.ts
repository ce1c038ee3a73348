import { expect } from 'chai';
import { build } from 'esbuild';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import underway from '../../src/tools/build-step/plugin';
import { IMPORT } from './helpers';

describe('the esbuild plugin @once', () => {
  const text = `${IMPORT} export default stoppable(async () => { await 1; });`;
  let folder;
  before(() => writeFileSync(join((folder = mkdtempSync(join(tmpdir(), 'underway-'))), 'vm.raw.ts'), text));
  after(() => rmSync(folder, { recursive: true }));

  async function imported(attributes, loader = {}) {
    const { outputFiles } = await build({
      stdin: { contents: `export { default } from './vm.raw.ts' ${attributes};`, resolveDir: folder },
      bundle: true,
      format: 'cjs',
      external: ['underway'],
      write: false,
      loader,
      plugins: [underway.esbuild()],
    });
    const module = { exports: {} };
    new Function('module', 'require', outputFiles[0].text)(module, require);
    return module.exports.default;
  }

  it('rewrites a file that is imported as code', async () => {
    expect(await imported('')).to.be.a('function');
  });

  it('leaves a file alone that is imported as text', async () => {
    expect(await imported("with { type: 'text' }")).to.equal(text);
    expect(await imported('', { '.ts': 'ts', '.raw.ts': 'text' })).to.equal(text);
  });
});
