import { expect } from 'chai';
import { buildSync } from 'esbuild';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { newFolder, run, tarball } from './app';

describe('an app with React 17, Angular 16, Jest 27 and TypeScript 4.9', () => {
  let app;
  before('installs the package', () => {
    app = newFolder();
    cpSync(join(__dirname, 'old-app'), app, { recursive: true });
    run(app, 'npm', 'ci');
    run(app, 'npm', 'install', tarball());
  });

  for (const environment of ['node', 'jsdom']) {
    it(`passes its tests, in ${environment}`, () => {
      const report = JSON.parse(
        run(app, 'npx', 'jest', '--env', environment, '--json', '--cacheDirectory', 'cache', '--runInBand'),
      );
      expect(report).to.include({ numPassedTestSuites: 2, numPendingTests: 0 });
    });
  }

  for (const [entry, name, refusal] of [
    ['react', 'useIsBusy', 'it needs React 18 or later, not 17.'],
    ['angular', 'isBusy', 'it needs Angular 17 or later, not 16.'],
  ]) {
    it(`is refused by underway/${entry}, by import and in a bundle`, () => {
      const contents = `import { ${name} } from 'underway/${entry}'; console.log(${name}.name);`;
      buildSync({ stdin: { contents, resolveDir: app }, bundle: true, outfile: join(app, 'bundle.js') });
      for (const args of [['--input-type=module', '-e', contents], ['bundle.js']])
        expect(() => run(app, process.execPath, ...args)).to.throw(`TypeError: underway/${entry}: ${refusal}`);
    });
  }
});
