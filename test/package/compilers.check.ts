import { expect } from 'chai';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { rewrite } from '../../src/tools/rewriter/rewrite';
import { consumer, root, run, tsc } from './app';

/** The folders of test/ that do not try the runtime through its exports alone. */
const OTHER_FOLDERS = /^(apps|bench|browser|docs|eslint|generated|mutation|package|properties|rewriter|samples|tools|variants)$/;
const tool = (name) => createRequire(join(consumer(), 'package.json'))(name);

function eachFile(transform) {
  return (files, out, setting) => {
    for (const file of files) {
      const target = join(consumer(), out, file.replace('suite/', '').replace(/\.tsx?$/, '.js'));
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, transform(readFileSync(join(consumer(), file), 'utf8'), file, setting));
    }
  };
}

const typescript =
  (version) =>
  (files, out, { legacy, define }) =>
    tsc(
      version,
      ...files,
      '--noCheck',
      '--target',
      'es2022',
      '--module',
      'nodenext',
      '--rootDir',
      'suite',
      '--outDir',
      out,
      '--experimentalDecorators',
      String(legacy),
      '--useDefineForClassFields',
      String(define),
    );

const esbuild = (more = {}) =>
  eachFile((code, _file, { legacy, define }) => {
    const tsconfigRaw = {
      compilerOptions: { experimentalDecorators: legacy, useDefineForClassFields: define, alwaysStrict: true },
    };
    return tool('esbuild').transformSync(code, { loader: 'ts', format: 'cjs', target: 'es2022', tsconfigRaw, ...more }).code;
  });

const compilers = {
  'TypeScript 5.9': typescript(5),
  'TypeScript 6': typescript(6),
  'TypeScript 7': typescript(7),
  esbuild: esbuild(),
  SWC: eachFile((code, _file, { legacy, define }) => {
    const transform = {
      useDefineForClassFields: define,
      ...(legacy ? { legacyDecorator: true } : { decoratorVersion: '2023-11' }),
    };
    const jsc = { parser: { syntax: 'typescript', decorators: true }, target: 'es2022', transform };
    return tool('@swc/core').transformSync(code, { jsc, module: { type: 'commonjs' } }).code;
  }),
  Babel: eachFile((code, filename, { legacy, define }) => {
    const classes = ['class-properties', 'private-methods', 'class-static-block'].map(
      (name) => `@babel/plugin-transform-${name}`,
    );
    const plugins = [
      ['@babel/plugin-proposal-decorators', { version: legacy ? 'legacy' : '2023-11' }],
      ...classes,
      '@babel/plugin-transform-modules-commonjs',
    ];
    const assumptions = { setPublicClassFields: !define };
    return tool('@babel/core').transformSync(code, {
      filename,
      cwd: consumer(),
      presets: ['@babel/preset-typescript'],
      plugins,
      assumptions,
    }).code;
  }),
};

/** What a setting has no syntax for. */
function isLeftOut(file, compiler, { legacy }) {
  if (/private-members|standard-decorators/.test(file)) return legacy;
  if (/accessors/.test(file)) return legacy && (compiler === 'Babel' || compiler === 'SWC');
  if (/symbols/.test(file)) return legacy && compiler === 'Babel';
  return /legacy-decorators/.test(file);
}

describe('the behavioural suite, against the packed package', () => {
  let sources;
  let count = 0;

  before(() => {
    for (const folder of readdirSync(join(root, 'test')).filter((name) => !OTHER_FOLDERS.test(name)))
      cpSync(join(root, 'test', folder), join(consumer(), 'suite', folder), { recursive: true });
    sources = readdirSync(join(consumer(), 'suite'), { recursive: true })
      .filter((file) => file.endsWith('.ts') && !file.endsWith('.property.test.ts'))
      .map((file) => `suite/${file}`);
    // The build step of @stoppable, which none of these compilers runs by itself.
    for (const file of sources.map((each) => join(consumer(), each))) {
      const rewritten = rewrite(readFileSync(file, 'utf8'), file);
      if (rewritten) writeFileSync(file, rewritten.code);
    }
  });

  function compile(compiler, setting, using = compilers[compiler]) {
    const out = `out${++count}`;
    using(
      sources.filter((file) => !isLeftOut(file, compiler, setting)),
      out,
      setting,
    );
    return out;
  }

  function passing(out, spec = `${out}/**/*.test.js`) {
    const mocha = require.resolve('mocha/bin/mocha.js');
    return Number(
      run(consumer(), process.execPath, mocha, '-R', 'dot', '-t', '10000', '-r', `./${out}/support/hooks.js`, spec).match(
        /(\d+) passing/,
      )[1],
    );
  }

  for (const compiler of Object.keys(compilers)) {
    for (const legacy of [true, false]) {
      for (const define of [false, true]) {
        it(`${compiler}, ${legacy ? 'legacy' : 'standard'} decorators, fields ${define ? 'defined' : 'assigned'}`, () => {
          expect(passing(compile(compiler, { legacy, define }))).to.be.above(300);
        });
      }
    }
  }

  it('bundled and minified', () => {
    // The tests keep their own names, which messages are checked against. The package keeps none.
    const out = compile('esbuild', { legacy: true, define: false }, esbuild({ keepNames: true }));
    const contents = sources
      .filter((file) => file.endsWith('.test.ts'))
      .map((file) => `require('./${file.slice(6, -3)}');`)
      .join('\n');
    const external = [
      '@angular/core',
      '@vue/reactivity',
      'underway/angular',
      'axios',
      'chai',
      'sinon',
      'mobx',
      'rxjs',
      './private-members',
      './legacy-decorators',
      './standard-decorators',
    ];
    const stdin = { contents, resolveDir: join(consumer(), out) };
    tool('esbuild').buildSync({
      stdin,
      bundle: true,
      minify: true,
      platform: 'node',
      external,
      outfile: join(consumer(), out, 'bundle.js'),
    });
    expect(passing(out, `${out}/bundle.js`)).to.be.above(300);
  });

  it("the manual's useInFlight button, under the React Compiler", () => {
    const [, example] = readFileSync(join(root, 'docs/react.md'), 'utf8').match(/## `useInFlight`[^]*?```tsx\n([^]*?)```/);
    const { code } = tool('@babel/core').transformSync(`${example}\nexport { SaveButton };`, {
      filename: 'button.tsx',
      cwd: consumer(),
      presets: ['@babel/preset-typescript', ['@babel/preset-react', { runtime: 'automatic' }]],
      plugins: [['babel-plugin-react-compiler', { target: '18' }], '@babel/plugin-transform-modules-commonjs'],
    });
    expect(code).to.include('react-compiler-runtime');
    writeFileSync(join(consumer(), 'button.js'), code);
    expect(run(consumer(), process.execPath, 'click-button.js')).to.equal('false,true,false');
  });

  it('the hooks, with React 18', () => {
    const out = compile('esbuild', { legacy: true, define: false });
    const files = ['hooks', 'view-model-owner'].map((name) => `suite/react/${name}.test.tsx`);
    esbuild({ loader: 'tsx', jsx: 'automatic' })(files, out, { legacy: true, define: false });
    expect(passing(out, `${out}/react/*.test.js`)).to.be.above(20);
  });
});
