import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The folders of src/runtime. Imports of values point up this list and those of `files`. The names in an inner list may know each other. */
const folders = [
  'support',
  'reactive',
  'state',
  'engine',
  'selection',
  'must-finish',
  'reads',
  'error-handlers',
  'teardown',
  'api',
  'optimistic',
  'decorating',
  'policies',
  'models',
];
/** The entries that stand on the runtime, by their folder of src/. None imports another. */
const entries = { frameworks: ['mobx', 'react', 'angular'], optional: ['devtools', 'load', 'testing'] };
const files = {
  reactive: ['framework', 'cells', 'act', 'watch', 'live-view'],
  state: [
    'metadata',
    'member',
    'tally',
    'key-tallies',
    'ledger',
    'registration',
    'forgetting',
    'emit',
    'view',
    'run-trackers',
    'target',
    'family',
  ],
  engine: [
    'ids',
    'moments',
    'holder',
    'route',
    'promises',
    'generator',
    'stack',
    'failures',
    'stuck-flags',
    'hooks',
    ['call', 'job', 'run', 'policy', 'seams'],
    'scope',
    'nesting',
    'priority',
    'flushing',
    'awaiting-calls',
    'lane-per-key',
    'branch',
    'handover',
  ],
};

/** `always` are patterns that may not be imported at all, and `values` those of which only types may be. */
function forbid(glob, always, values = []) {
  const patterns = [{ group: always }, ...(values.length ? [{ group: values, allowTypeImports: true }] : [])];
  return { files: [glob], rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

const after = (list, name) => list.slice(list.indexOf(name) + 1).flat();
const above = (names) => names.flatMap((name) => [`../${name}`, `../../${name}`, `../../../${name}`]);
const outsideRuntime = [...above(['frameworks', 'optional', 'tools']), 'node:*'];
const importRules = [
  ...folders.map((folder) => forbid(`src/runtime/${folder}/**`, outsideRuntime, above(after(folders, folder)))),
  ...Object.entries(files).flatMap(([folder, list]) =>
    list.flatMap((names) => {
      const later = [...above(after(folders, folder)), ...after(list, names).map((name) => `./${name}`)];
      return [names].flat().map((name) => forbid(`src/runtime/${folder}/${name}.ts`, outsideRuntime, later));
    }),
  ),
  ...Object.entries(entries).flatMap(([wing, names]) =>
    names.map((name) => forbid(`src/${wing}/${name}/**`, [...outsideRuntime, ...above(names.filter((other) => other !== name))])),
  ),
  forbid('src/tools/{rewriter,build-step}/**', ['../*', '!../rewriter']),
  forbid('src/tools/eslint/**', ['underway', ...above(['runtime', 'frameworks', 'optional'])]),
];

export default defineConfig(
  { ignores: ['dist', '*/index.js'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  importRules,
  {
    files: ['test/**'],
    languageOptions: { globals: globals.mocha },
    rules: { '@typescript-eslint/no-require-imports': 'off', 'require-yield': 'off' },
  },
);
