// The build step from the packed package in each real tool, set up by the manual's own lines.
import { AnyMap, originalPositionFor } from '@jridgewell/trace-mapping';
import { expect } from 'chai';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { startServer } from '../apps/start-server';
import { launchChromium, openPage } from '../browser/browser';
import { examples, textOf } from '../docs/examples';
import { newFolder, run, tarball } from '../package/app';

process.env.NEXT_TELEMETRY_DISABLED = '1';

const manual = textOf('docs/stoppable.md');
const fixture = join(__dirname, 'app');
const read = (...path) => readFileSync(join(...path), 'utf8');
const edit = (file, change) => writeFileSync(file, change(read(file)));
const THROWING_LINE =
  read(fixture, 'src/scenario.ts')
    .split('\n')
    .findIndex((line) => line.includes('throw')) + 1;

let browser, app;

before(() => {
  app = newFolder();
  for (const file of ['package.json', 'package-lock.json']) cpSync(join(fixture, file), join(app, file));
  run(app, 'npm', 'ci');
  run(app, 'npm', 'install', tarball());
});
after(() => browser?.close());

// Each test has the app afresh, with no tool's configuration. It is beside node_modules, because Metro and Next look no higher.
beforeEach(() => {
  for (const name of readdirSync(app)) if (name !== 'node_modules') rmSync(join(app, name), { recursive: true });
  cpSync(fixture, app, { recursive: true });
  const { code } = examples.find(({ file }) => file === 'stoppable-1.ts');
  write('src/search.ts', `import { api, type Book } from './api';\n${code}`);
});

function write(file, text) {
  mkdirSync(dirname(join(app, file)), { recursive: true });
  writeFileSync(join(app, file), text);
}

/** Writes the file that the manual gives under this name. */
function fromManual(file, page = manual) {
  write(file, page.match(new RegExp(`^// ${file}\n([^]*?)^\`\`\``, 'm'))[1]);
}

const npx = (...args) => run(app, 'npx', '--no', '--', ...args);
const node = (...args) => run(app, process.execPath, ...args);

function buildWithMetro(entry) {
  write('metro.config.cjs', 'module.exports = { cacheStores: [], resolver: { useWatchman: false } };');
  npx('metro', 'build', entry, '--config', 'metro.config.cjs', '--out', 'main.js', '--source-map');
  return 'main.js';
}

/** Checks what the scenario printed. `mapOf` gives a script's source map, where the stack has not been mapped already. */
async function expectToStop(output, mapOf?) {
  const { stack, ...result } = JSON.parse(output.match(/RESULT (.*)/)[1]);
  expect(result).to.eql({ shown: ['', 'new'], error: 'undefined', saved: 'base!' });
  const [, script, line, column] = stack.match(/([^\s(]+):(\d+):(\d+)/);
  const place = mapOf
    ? originalPositionFor(new AnyMap(await mapOf(script)), { line: +line, column: column - 1 })
    : { source: script, line };
  expect(`${place.source}:${place.line}`).to.match(new RegExp(`scenario\\.ts:${THROWING_LINE}$`));
}

const expectBundleToStop = (file) => expectToStop(node(file), () => read(app, `${file}.map`));

async function fetchMap(script) {
  const [, address] = (await (await fetch(script)).text()).match(/\/\/# sourceMappingURL=(\S+)\s*$/);
  return (await fetch(new URL(address, script))).text();
}

/** Starts a server, and checks the page at the address that it prints. */
async function expectPageToStop(bin, ...args) {
  browser ??= await launchChromium();
  const { url, printed, close } = await startServer(app, join('node_modules/.bin', bin), ...args);
  const { page, complaints } = await openPage(browser);
  try {
    const [result] = await Promise.all([
      page.waitForEvent('console', { predicate: (message) => message.text().startsWith('RESULT'), timeout: 120_000 }),
      page.goto(url, { timeout: 120_000 }),
    ]).catch((error) => expect.fail(`${error}\n${complaints.join('\n')}\n${printed()}`));
    await expectToStop(result.text(), fetchMap);
    expect(complaints).to.eql([]);
  } finally {
    await page.close();
    await close();
  }
}

describe('underway/plugin', () => {
  const onLoopback = ['--host', '127.0.0.1', '--port', '0'];

  it('Vite, in development', () => {
    fromManual('vite.config.mjs');
    return expectPageToStop('vite', ...onLoopback);
  });

  it('Vite, built', () => {
    fromManual('vite.config.mjs');
    npx('vite', 'build', '--sourcemap');
    return expectPageToStop('vite', 'preview', ...onLoopback);
  });

  it('Vitest', () => {
    fromManual('vite.config.mjs');
    return expectToStop(npx('vitest', 'run', '--globals'));
  });

  it("Vitest, which compiles decorators only inside the tsconfig's `include`", () => {
    write(
      'test/vm.test.ts',
      `import { isBusy, trackAsync } from 'underway';
      class Vm { @trackAsync() async load() {} }
      it('is busy', () => { const vm = new Vm(); void vm.load(); expect(isBusy(vm)).toBe(true); });`,
    );
    expect(() => npx('vitest', 'run', '--globals', 'vm.test')).to.throw(/SyntaxError/);
    edit(join(app, 'tsconfig.json'), (text) => text.replace('["src"]', '["src", "test"]'));
    expect(npx('vitest', 'run', '--globals', 'vm.test')).to.include('1 passed');
  });

  it('webpack', () => {
    fromManual('webpack.config.cjs');
    npx('webpack', './src/main.ts', '--mode', 'production', '--devtool', 'source-map');
    expect(JSON.parse(read(app, 'dist/main.js.map')).sourcesContent).to.include(read(app, 'src/scenario.ts'));
    return expectBundleToStop('dist/main.js');
  });

  it('Rspack', () => {
    fromManual('webpack.config.cjs');
    edit(join(app, 'webpack.config.cjs'), (text) => text.replace('underway.webpack()', 'underway.rspack()'));
    const config = `{ ...require('./webpack.config.cjs'), entry: './src/main.ts', devtool: 'source-map' }`;
    node(
      '-e',
      `require('@rspack/core').rspack(${config}, (error, stats) => { if (error || stats.hasErrors()) throw error ?? String(stats); })`,
    );
    return expectBundleToStop('dist/main.js');
  });

  it('esbuild', () => {
    fromManual('build.mjs');
    node('build.mjs');
    expect(read(app, 'dist/main.js')).not.to.match(/@babel|magic-string|jridgewell/);
    return expectBundleToStop('dist/main.js');
  });

  it('Rollup', () => {
    write(
      'rollup.config.mjs',
      `import esbuild from 'rollup-plugin-esbuild';
      import underway from 'underway/plugin';
      export default { input: 'src/main.ts', external: ['mobx', 'underway'], plugins: [esbuild(), underway.rollup()] };`,
    );
    npx('rollup', '--config', '--sourcemap', '--file', 'dist/main.mjs');
    return expectBundleToStop('dist/main.mjs');
  });

  it('has types that fit each bundler', () => {
    write(
      'configs.mts',
      `import underway from 'underway/plugin';
      export const vite: import('vite').UserConfig = { plugins: [underway.vite()] };
      export const rollup: import('rollup').RollupOptions = { plugins: [underway.rollup()] };
      export const webpack: import('webpack').Configuration = { plugins: [underway.webpack()] };
      export const rspack: import('@rspack/core').Configuration = { plugins: [underway.rspack()] };
      export const esbuild: import('esbuild').BuildOptions = { plugins: [underway.esbuild()] };`,
    );
    expect(npx('tsc', 'configs.mts', '--ignoreConfig', '--noEmit', '--skipLibCheck', '--module', 'nodenext')).to.equal('');
  });

  it('fails the build with file and line', () => {
    fromManual('vite.config.mjs');
    edit(join(app, 'src/search.ts'), (text) => text.replace('async search', 'async *search'));
    expect(() => npx('vite', 'build')).to.throw(/src\/search\.ts:9:10: @stoppable: this is a generator/);
  });
});

describe('underway/loader', () => {
  const onLoopback = ['--hostname', '127.0.0.1', '--port', '0'];
  beforeEach(() => fromManual('next.config.mjs'));

  it('Next with Turbopack, in development', () => expectPageToStop('next', 'dev', ...onLoopback));

  it('Next with Turbopack, built', () => {
    edit(join(app, 'next.config.mjs'), (text) => text.replace('{', '{ productionBrowserSourceMaps: true,'));
    npx('next', 'build');
    return expectPageToStop('next', 'start', ...onLoopback);
  });
});

describe('underway/babel', () => {
  beforeEach(() => fromManual('babel.config.cjs'));

  it('Jest, with coverage', () => expectToStop(npx('jest', '--no-cache', '--no-watchman', '--coverage', 'src')));

  it("gives no variable a name that one of Babel's helpers can get", () => {
    write(
      'names.cjs',
      `const names = [];
      const naming = () => ({ visitor: { Class: (path, { file }) => void names.push(path.scope.generateUid('a'), file.scope.generateUid('a')) } });
      const code = "import { stoppable } from 'underway'; stoppable(async () => {}); class A {}";
      require('@babel/core').transformSync(code, { filename: 'a.js', configFile: false, plugins: ['underway/babel', naming] });
      console.log(names.join());`,
    );
    expect(node('names.cjs')).to.include('_a,_a2');
  });

  it('Metro', () => expectToStop(node(buildWithMetro('src/main.ts')), () => read(app, 'main.map')));
});

describe('underway/jest', () => {
  const swc = `['@swc/jest', { jsc: { parser: { syntax: 'typescript', decorators: true }, transform: { useDefineForClassFields: false } } }]`;
  const use = (transformer) => edit(join(app, 'jest.config.cjs'), (text) => text.replace("'ts-jest'", transformer));
  const JEST = ['node_modules/jest/bin/jest.js', '--no-watchman', '--runInBand', '--cacheDirectory', 'cache', 'src'];
  const jest = (...args) => node(...JEST, ...args);
  beforeEach(() => fromManual('jest.config.cjs'));

  /** The lines of a file on which a statement or function starts that has not run. */
  function uncovered(file) {
    const report = JSON.parse(read(app, 'coverage/coverage-final.json'));
    const { s, statementMap, f, fnMap } = report[Object.keys(report).find((path) => path.endsWith(file))];
    const places = [
      ...Object.keys(s).map((id) => !s[id] && statementMap[id]),
      ...Object.keys(f).map((id) => !f[id] && fnMap[id].loc),
    ];
    const lines = read(app, 'src', file).split('\n');
    return places.filter(Boolean).map(({ start }) => lines[start.line - 1].trim());
  }

  for (const [name, transformer] of Object.entries({ 'ts-jest': "'ts-jest'", '@swc/jest': swc })) {
    it(`${name}, and then on the same cache with coverage`, async () => {
      use(transformer);
      write(
        'src/marked.spec.ts',
        `import { stoppable } from 'underway'; it('is marked itself', () => stoppable(async () => {})());`,
      );
      await expectToStop(jest());
      await expectToStop(jest('--coverage'));
      expect([uncovered('search.ts'), uncovered('scenario.ts')]).to.eql([['this.error = error;'], []]);
    });
  }

  it('ts-jest, which checks the types of a marked body as it was written', () => {
    edit(join(app, 'src/search.ts'), (text) => text.replace('this.results = await', 'this.results[0] = await'));
    expect(jest).to.throw(/search\.ts.*11.*TS2741[^]*= await api\.search/);
  });

  it('ts-jest, which checks a later file against the marked one as it was written', () => {
    write('src/late.ts', `import { Search } from './search'; export const done: Promise<string> = new Search().search('');`);
    write('src/scenario.spec.ts', `import './search'; it('loads', () => void require('./late'));`);
    expect(jest).to.throw(/late\.ts.*TS2322.*Promise<void>/);
  });

  it('@swc/jest, for ES modules', () => {
    use(swc);
    edit(join(app, 'jest.config.cjs'), (text) => text.replace('{', "{ extensionsToTreatAsEsm: ['.ts'],"));
    return expectToStop(node('--experimental-vm-modules', ...JEST));
  });

  it('names a wrong `use`', () => {
    const transform = (options) => () =>
      node(
        '-e',
        `require('underway/jest').createTransformer(${options}).process('', 'a.ts', { config: { rootDir: process.cwd() } })`,
      );
    for (const options of ['', '{}', "{ use: 'ts-jest', useESM: true }"])
      expect(transform(options)).to.throw('the one option is');
    expect(transform("{ use: './missing' }")).to.throw("cannot find the transformer './missing'");
    expect(transform("{ use: 'mobx' }")).to.throw("'mobx' is no synchronous Jest transformer");
  });
});

describe('an app that requires the package and MobX', () => {
  const bundlers = {
    webpack: () => npx('webpack', './src/required.cjs', '--mode', 'production'),
    esbuild: () => npx('esbuild', 'src/required.cjs', '--bundle', '--minify', '--outfile=dist/main.js'),
  };
  const expectOneMobx = () => {
    expect(read(app, 'dist/main.js').match(/minified error nr/g)).to.have.length(1);
    expect(node('dist/main.js')).to.match(/^false undefined,true undefined,.*false loaded$/);
  };

  for (const [name, bundle] of Object.entries(bundlers)) it(`has one MobX under ${name}`, () => (bundle(), expectOneMobx()));

  it("has one MobX under webpack, by the manual's alias, if it imports MobX too", () => {
    const [, alias] = textOf('docs/compilers.md').match(/`(resolve: { alias.*?)`/);
    write('webpack.config.cjs', `module.exports = { ${alias} };`);
    write('src/mixed.mjs', "import { observable } from 'mobx'; import './required.cjs'; observable({});");
    npx('webpack', './src/mixed.mjs', '--mode', 'production');
    expectOneMobx();
  });
});

describe("React Native, by the manual's Babel set-up, with the hermes-stable profile", () => {
  function runOnMetro(entry) {
    const preset = "'module:@react-native/babel-preset'";
    edit(join(app, 'babel.config.js'), (text) =>
      text.replace(preset, `[${preset}, { unstable_transformProfile: 'hermes-stable' }]`),
    );
    return node(buildWithMetro(entry));
  }
  beforeEach(() => fromManual('babel.config.js', textOf('docs/react.md')));

  it('guards a field and a method', () => expect(runOnMetro('src/fields.ts')).to.equal('11'));

  it('stops a body, with the build step added', () => {
    edit(join(app, 'babel.config.js'), (text) => text.replace('plugins: [', "$&'underway/babel', "));
    return expectToStop(runOnMetro('src/main.ts'), () => read(app, 'main.map'));
  });
});

for (const type of ['commonjs', 'module']) {
  describe(`underway/register, in a package of type ${type}`, () => {
    const [mocha, plain, tsx, importingTsx] = manual
      .match(/^(mocha|node|tsx) .*--require .*/gm)
      .map((line) => line.replaceAll("'", '').split(' '));

    beforeEach(() => {
      edit(join(app, 'package.json'), (text) => JSON.stringify({ ...JSON.parse(text), type }));
      edit(join(app, 'tsconfig.json'), (text) => text.replace(/"(esnext|bundler)"/g, '"nodenext"'));
      if (type === 'commonjs') return;
      for (const file of readdirSync(join(app, 'src')))
        edit(join(app, 'src', file), (text) => text.replace(/'(\.\/\w+)'/g, "'$1.js'"));
    });

    it('mocha', () => expectToStop(npx(...mocha)));

    it('node', () => expectToStop(node(...plain.slice(1))));

    // On Node 26, tsx uses another kind of hook than on Node 20.
    for (const [name, binary] of Object.entries({ 'this Node': process.execPath, NEWER_NODE: process.env.NEWER_NODE })) {
      const itIfInstalled = binary ? it : it.skip;
      const strictNode = (...args) => run(app, 'env', 'NODE_OPTIONS=--throw-deprecation', binary, ...args);
      const markBodyInEntry = () =>
        edit(join(app, 'src/main.ts'), (text) => `import { stoppable } from 'underway';\nstoppable(async () => {});\n${text}`);

      itIfInstalled(`tsx, on ${name}`, () => {
        markBodyInEntry();
        return expectToStop(strictNode('node_modules/.bin/tsx', ...tsx.slice(1)));
      });

      itIfInstalled(`node --import tsx, on ${name}`, () => {
        markBodyInEntry();
        return expectToStop(strictNode(...importingTsx.slice(1)));
      });
    }

    it('checks the types of a marked body, and of its callers', () => {
      edit(join(app, 'src/search.ts'), (text) => text.replace('this.results = await', 'this.results[0] = await'));
      expect(() => npx(...mocha)).to.throw(/search\.ts.*11.*TS2741/);
      write('src/search.ts', `import { stoppable } from 'underway'; export const load = stoppable(async () => await 1);`);
      write('src/late.ts', `import { load } from './search.js'; export const text: Promise<string> = load();`);
      write(
        'src/main.ts',
        `import './search${type === 'module' ? '.js' : ''}'; void eval('${type === 'module' ? 'import("./late.js")' : 'require("./late")'}');`,
      );
      expect(() => node(...plain.slice(1))).to.throw(/late\.ts.*TS2322.*Promise<number>/);
    });

    if (type === 'module') return;

    it('the ts-node command', () => {
      const [, setting] = manual.match(/`("ts-node": .*?)`/);
      edit(join(app, 'tsconfig.json'), (text) => text.replace('{', `{ ${setting},`));
      return expectToStop(npx('ts-node', 'src/main.ts'));
    });

    it('left out, is missed where the class is defined', () => {
      expect(() => npx('ts-node', 'src/main.ts')).to.throw(
        /@stoppable on Search\.search: the build step has not[^]*search\.ts:\d+/,
      );
    });
  });
}
