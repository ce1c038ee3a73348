// Builds dist/: esm/ for bundlers, node/ for Node, types/ for both, types-old/ for TypeScript before 5.4, and build-step/ for an app's tools.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { build } from 'rolldown';
import { buildLintPlugin } from './lint-plugin.mjs';
import { deriveOldTypes } from './old-types.mjs';
import { deriveRequiredEntry } from './required-mobx.mjs';

const require = createRequire(import.meta.url);
/** The folder of src/ that holds each entry. In dist/ the entries stand side by side, as package.json lists them. */
const wings = { react: 'frameworks', angular: 'frameworks', devtools: 'optional', load: 'optional', testing: 'optional' };
const entries = ['index', 'core', ...Object.keys(wings).map((name) => `${name}/index`)];
const common = {
  input: Object.fromEntries(entries.map((entry) => [entry, join('src', wings[dirname(entry)] ?? '', `${entry}.ts`)])),
  external: ['@angular/core', 'mobx', 'react', /^reflect-metadata/],
  platform: 'neutral',
  // An inlined constant leaves a bare import behind, of which esbuild warns in each app's build.
  optimization: { inlineConst: false },
};

rmSync('dist', { recursive: true, force: true });

// A file a module, so that a bundler can leave out whole policies.
await build({ ...common, output: { dir: 'dist/esm', format: 'esm', preserveModules: true, entryFileNames: '[name].mjs' } });
deriveRequiredEntry('dist/esm');
// One shared file: a call across CommonJS files goes through a getter, which the hot paths would feel.
const groups = [{ name: 'toolkit', test: /[\\/]src[\\/]runtime[\\/]/ }];
const { output } = await build({
  ...common,
  output: {
    dir: 'dist/node',
    format: 'cjs',
    strict: true,
    esModule: true,
    chunkFileNames: '[name].js',
    codeSplitting: { groups },
    paths: { 'reflect-metadata/no-conflict': './reflect-metadata/ReflectNoConflict.js' },
  },
});
// No name of that file works both with its package's `exports` map and, as in Jest 27, without. So the CommonJS build has a copy.
mkdirSync('dist/node/reflect-metadata');
for (const file of ['ReflectNoConflict.js', 'LICENSE']) {
  copyFileSync(join(dirname(require.resolve('reflect-metadata')), file), `dist/node/reflect-metadata/${file}`);
}
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', '.ci/tsconfig.types.json'], { stdio: 'inherit' });
for (const [name, wing] of Object.entries(wings)) {
  mkdirSync(`dist/types/${name}`);
  writeFileSync(`dist/types/${name}/index.d.ts`, `export * from '../${wing}/${name}/index';\n`);
}
await buildLintPlugin();
deriveOldTypes('dist/types', 'dist/types-old');

// In Node, `import` gets a thin layer over the CommonJS build, so that it shares one state with `require`.
for (const entry of entries) {
  const names = output.find((chunk) => chunk.fileName === `${entry}.js`).exports.join(', ');
  const file = `./${basename(entry)}.js`;
  writeFileSync(`dist/node/${entry}.mjs`, `import entry from '${file}';\n\nexport const { ${names} } = entry;\n`);
  writeFileSync(`dist/types/${entry}.d.mts`, `export * from '${file}';\n`);
}

// Plain CommonJS, which every tool can load. A default export becomes `module.exports`.
const tools = ['plugin', 'loader', 'babel', 'jest', 'register', 'esm-hooks', 'tsx-hooks'];
const built = await build({
  input: tools.map((tool) => `./src/tools/build-step/${tool}.ts`),
  external: /^[^./]/,
  platform: 'node',
  output: { dir: 'dist/build-step', format: 'cjs', strict: true, chunkFileNames: '[name].js' },
});
for (const { name, exports } of built.output.filter((chunk) => chunk.isEntry)) {
  const from = `'../types/tools/build-step/${name}.js'`;
  const types = exports.includes('default')
    ? `declare const entry: typeof import(${from}).default;\nexport = entry;\n`
    : `export * from ${from};\n`;
  writeFileSync(`dist/build-step/${name}.d.ts`, types);
}
// Without this layer, TypeScript would allow `import { vite }`, which Node cannot find in the CommonJS file.
for (const extension of ['mjs', 'd.mts']) {
  writeFileSync(`dist/build-step/plugin.${extension}`, `import entry from './plugin.js';\n\nexport default entry;\n`);
}
