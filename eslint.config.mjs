import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Imports point one way: a folder may not import from those listed for it. */
const above = {
  support: ['tracking', 'decorating', 'policies', 'models', 'mobx', 'react', 'load'],
  tracking: ['decorating', 'policies', 'models', 'mobx', 'react', 'load'],
  decorating: ['policies', 'models', 'mobx', 'react', 'load'],
  policies: ['models', 'mobx', 'react', 'load'],
  models: ['mobx', 'react', 'load'],
  react: ['mobx', 'load'],
  load: ['mobx', 'react'],
};

export default defineConfig(
  { ignores: ['dist'] },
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
  Object.entries(above).map(([folder, folders]) => ({
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: ['node:*', ...folders.map((name) => `**/${name}`)] }] },
  })),
  {
    files: ['test/**'],
    languageOptions: { globals: globals.mocha },
    rules: { '@typescript-eslint/no-require-imports': 'off', 'require-yield': 'off' },
  },
);
