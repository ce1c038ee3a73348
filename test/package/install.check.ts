import { expect } from 'chai';
import { buildSync } from 'esbuild';
import { cpSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { clone, consumer, emptyApp, gitUrl, newFolder, root, run, tarball } from './app';

const evaluate = (app, code) =>
  run(
    app,
    process.execPath,
    '--input-type=module',
    '-e',
    `const require = (await import('node:module')).createRequire(process.cwd() + '/'); ${code}`,
  );

const ONE_STATE = `
  const [imported, core, required] = [await import('underway'), await import('underway/core'), require('underway')];
  const load = core.trackAsync(async () => {});
  const flags = [];
  (await import('mobx')).autorun(() => flags.push(imported.isBusy(load)));
  await required.whenIdle((load(), load));
  console.log(flags.join(), imported.CancelledError === required.CancelledError);`;

/** Jest 27 reads no `exports` map, and finds an entry by a folder of its name. */
function expectEntryFolders(app) {
  const entries = Object.keys(require('../../package.json').exports).filter((path) => !['.', './package.json'].includes(path));
  expect(entries.filter((entry) => !existsSync(join(app, 'node_modules/underway', entry, 'index.js')))).to.eql([]);
}

describe('a clone', () => {
  it('gains only dist and node_modules from npm ci, a build and npm pack', () => {
    const folder = clone();
    const expected = [...readdirSync(folder), 'dist', 'node_modules'];
    for (const command of [['ci'], ['run', 'build'], ['pack', '--pack-destination', newFolder()]]) {
      run(folder, 'npm', ...command);
      expect(readdirSync(folder), `npm ${command[0]}`).to.have.members(expected);
    }
  });
});

describe('the package', () => {
  for (const [source, address] of Object.entries({ 'npm pack': tarball, 'a git URL': gitUrl })) {
    it(`installs from ${source}, with types, and import and require share one state`, () => {
      const app = emptyApp();
      run(app, 'npm', 'install', address());
      expect(evaluate(app, ONE_STATE)).to.equal('false,true,false true');
      expect(existsSync(join(app, 'node_modules/underway/dist/types/index.d.ts'))).to.equal(true);
      expectEntryFolders(app);
    });
  }

  it('installs from a git URL with pnpm', () => {
    const app = emptyApp();
    const url = gitUrl();
    const [commit] = run(app, 'git', 'ls-remote', url.replace('git+', ''), 'HEAD').split('\t');
    // pnpm builds a package from git only if the app allows that very commit.
    writeFileSync(join(app, 'pnpm-workspace.yaml'), `onlyBuiltDependencies: ['underway@${url}#${commit}']`);
    run(app, join(consumer(), 'node_modules/.bin/pnpm'), 'add', url, 'mobx', '--store-dir', newFolder());
    expect(evaluate(app, ONE_STATE)).to.equal('false,true,false true');
    expectEntryFolders(app);
  });

  it('passes publint and attw', () => {
    run(root, 'npx', 'publint', 'run', tarball(), '--strict');
    run(root, 'npx', 'attw', tarball());
  });

  it('loads MobX only from the main entry, and React only from its own', () => {
    const loaded = (entry) =>
      evaluate(
        consumer(),
        `require('${entry}'); console.log(['mobx', 'react'].filter((name) => require.cache[require.resolve(name)]).join())`,
      );
    expect(['underway', 'underway/core', 'underway/react', 'underway/load'].map(loaded)).to.eql(['mobx', '', 'react', '']);
  });

  it("loads the build step's dependencies from none of the runtime's entries, and the runtime from none of its own", () => {
    const loaded = (entries) =>
      evaluate(
        consumer(),
        `${JSON.stringify(entries)}.forEach((entry) => require(entry)); console.log(Object.keys(require.cache).join())`,
      );
    expect(loaded(['underway', 'underway/react', 'underway/load'])).not.to.match(/@babel|magic-string|jridgewell|build-step/);
    expect(loaded(['underway/plugin', 'underway/loader', 'underway/babel', 'underway/jest']))
      .to.include('magic-string')
      .and.not.match(/dist.node|mobx/);
  });

  it('says that underway/register needs ts-node', () => {
    expect(() => evaluate(consumer(), "require('underway/register')")).to.throw('underway/register needs ts-node');
  });

  it('says that ts-node cannot run on TypeScript 7, and gives a command that cures it', () => {
    const app = emptyApp();
    run(app, 'npm', 'install', tarball(), 'ts-node', 'typescript@7');
    writeFileSync(join(app, 'tsconfig.json'), '{ "compilerOptions": { "module": "nodenext" } }');
    writeFileSync(
      join(app, 'main.ts'),
      "import { stoppable } from 'underway'; stoppable(async () => await 'ran')().then(console.log);",
    );
    const start = () => run(app, process.execPath, '--require', 'underway/register', 'main.ts');
    const cure = 'npm install --save-dev ts-node typescript@6';
    expect(start).to.throw(new RegExp(`ts-node cannot run on TypeScript 7.*${cure}`));
    run(app, ...cure.split(' '));
    expect(start()).to.equal('ran');
  });

  it('works through underway/core with no MobX installed', () => {
    const app = emptyApp();
    run(app, 'npm', 'install', tarball());
    rmSync(join(app, 'node_modules/mobx'), { recursive: true });
    expect(evaluate(app, `console.log(await require('underway/core').limit(async () => 'ran', 1)())`)).to.equal('ran');
  });

  for (const order of ['before', 'after']) {
    for (const copy of ['reflect-metadata-old', 'second copy']) {
      it(`keeps its state when the app loads ${copy} ${order} it`, () => {
        const second = join(consumer(), 'second');
        cpSync(dirname(require.resolve('reflect-metadata')), second, { recursive: true });
        const load = `require(${JSON.stringify(copy === 'second copy' ? join(second, 'Reflect.js') : copy)});`;
        const code = `${order === 'before' ? load : ''}
          const { isBusy, limit } = require('underway');
          class Vm { async load() {} }
          Object.defineProperty(Vm.prototype, 'load', limit(1)(Vm.prototype, 'load', Object.getOwnPropertyDescriptor(Vm.prototype, 'load')));
          const [early, late] = [new Vm(), new Vm()];
          early.load();
          ${order === 'after' ? load : ''}
          late.load();
          console.log(isBusy(early), isBusy(late), Reflect.getOwnMetadataKeys(late).length);`;
        expect(evaluate(consumer(), code)).to.equal('true true 1');
      });
    }
  }

  it('works when @abraham/reflection is loaded first, whose metadata stays', () => {
    const code = `require('@abraham/reflection');
      class Vm { async load() {} }
      Reflect.defineMetadata('mine', 'kept', Vm);
      const { isBusy, limit, RUN_TRACKERS } = require('underway/core');
      Object.defineProperty(Vm.prototype, 'load', limit(1)(Vm.prototype, 'load', Object.getOwnPropertyDescriptor(Vm.prototype, 'load')));
      const vm = new Vm();
      vm.load();
      console.log(isBusy(vm), Reflect.getOwnMetadata(RUN_TRACKERS, vm).get('load').status, Reflect.getMetadata('mine', Vm));`;
    expect(evaluate(consumer(), code)).to.equal('true pending kept');
  });

  it("warns once of a second copy, and knows that copy's cancellations", () => {
    cpSync(join(consumer(), 'node_modules/underway'), join(consumer(), 'node_modules/underway-copy'), { recursive: true });
    const code = `console.warn = console.log;
      const [one, other] = [require('underway'), require('underway-copy')];
      require('underway-copy/core');
      console.log(one.isCancelled(new other.CancelledError()));`;
    expect(evaluate(consumer(), code)).to.match(/^underway: two copies are loaded[^\n]*\ntrue$/);
  });

  it('shares one MobX with an ES module in production, on the lowest version of each range', () => {
    for (const version of require('../../package.json').peerDependencies.mobx.match(/[\d.]+/g)) {
      const app = emptyApp();
      run(app, 'npm', 'install', tarball(), `mobx@${version}`);
      const code = ONE_STATE.replace("(await import('mobx'))", "(await import('mobx').then((mobx) => mobx.default ?? mobx))");
      expect(evaluate(app, `process.env.NODE_ENV = 'production'; ${code}`)).to.equal('false,true,false true');
    }
  });

  it('works under Jest 29 with jsdom', () => {
    run(consumer(), 'npx', 'jest', '--env', 'jsdom', '--rootDir', 'jest');
  });

  it('bundles for a browser with one copy of the state, and without the unused policies', () => {
    const bundle = (contents) =>
      buildSync({ stdin: { contents, resolveDir: consumer() }, bundle: true, write: false, external: ['mobx'] }).outputFiles[0]
        .text;
    expect(bundle(`export { limit } from 'underway';`))
      .to.include('maxQueue')
      .and.include('isMobXFlow')
      .and.not.match(/maxWait|onRetry|PagedList|rewritten/);
    expect(
      bundle(`export * from 'underway'; console.log(require('underway/core'));`).match(/Symbol\("underway"\)/g),
    ).to.have.length(1);
  });
});
