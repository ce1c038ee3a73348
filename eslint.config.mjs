import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Imports point up these lists, type imports too. The names in an inner list may know each other. */
const folders = [
  'support',
  'reactive',
  'state',
  'engine',
  'selection',
  'must-finish',
  'reads',
  'teardown',
  'api',
  'optimistic',
  'decorating',
  'policies',
  'models',
];
const adapters = ['mobx', 'react', 'angular', 'devtools', 'load', 'testing'];
/** Build-time code, which imports nothing of the runtime and is imported by none of it. */
const tools = ['rewriter', 'build-step'];
const files = {
  reactive: ['framework', 'cells', 'act', 'watch', 'live-view'],
  state: [
    'metadata',
    'member',
    'tally',
    'key-tallies',
    'ledger',
    'entry',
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
    'hooks',
    ['call', 'job', 'run', 'policy', 'seams'],
    'scope',
    'nesting',
    'flushing',
    'askers',
    'lane-per-key',
    'branch',
    'handover',
  ],
};

function forbid(glob, patterns) {
  return { files: [glob], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const after = (list, name) => list.slice(list.indexOf(name) + 1).flat();
const foldersAfter = (folder) =>
  [...(folders.includes(folder) ? after(folders, folder) : []), ...adapters, ...tools, 'eslint']
    .filter((name) => name !== folder)
    .flatMap((name) => [`../${name}`, `../../${name}`])
    .concat('node:*');
const importRules = [
  ...tools.map((folder) => forbid(`src/${folder}/**`, ['../*', '!../rewriter'])),
  ...[...folders, ...adapters].map((folder) => forbid(`src/${folder}/**`, foldersAfter(folder))),
  ...Object.entries(files).flatMap(([folder, list]) =>
    list.flatMap((names) =>
      [names]
        .flat()
        .map((name) =>
          forbid(`src/${folder}/${name}.ts`, [...foldersAfter(folder), ...after(list, names).map((later) => `./${later}`)]),
        ),
    ),
  ),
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
  forbid('src/eslint/**', ['underway', ...[...folders, ...adapters].flatMap((name) => [`../${name}`, `../../${name}`])]),
  {
    files: ['test/**'],
    languageOptions: { globals: globals.mocha },
    rules: { '@typescript-eslint/no-require-imports': 'off', 'require-yield': 'off' },
  },
);
