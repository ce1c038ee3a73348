import { readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import ts from 'typescript';

export const root = resolve(__dirname, '../..');
export const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
export const textOf = (page) => readFileSync(resolve(root, page), 'utf8');

const apps = { angular: /from '@angular\//, vue: /from '(vue|lit)'/, svelte: /from 'svelte'/ };

/** An example whose class begins with this comment adds its imports and members to the example before it. */
const CONTINUED = /^export class \w+ {\n {2}\/\/ …as above\n/m;

function codeBlocksOf(page) {
  const blocks = [];
  for (const [, extension, code] of textOf(page).matchAll(/^```(tsx?)\r?\n([^]*?)^```/gm)) {
    const [imports, members] = code.split(CONTINUED);
    blocks.push({ extension, code: members ? imports + blocks.at(-1).code.replace(/}\n$/, '') + members : code });
  }
  return blocks;
}

/** The manual's code. `app` is the one in test/apps that has the types which an example needs, if the project has not. */
export const examples = pages.flatMap((page) =>
  codeBlocksOf(page).map(({ extension, code }, index) => ({
    file: `${basename(page, '.md')}-${index + 1}.${extension}`,
    code,
    app: Object.keys(apps).find((name) => apps[name].test(code)),
  })),
);

const compiled = new Map();

/** Runs TypeScript code with these variables around it, and gives its exports. */
export function load(code, surroundings) {
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    experimentalDecorators: true,
  };
  const variables = { exports: {}, require, ...surroundings };
  if (!compiled.has(code)) compiled.set(code, ts.transpile(code, compilerOptions));
  new Function(...Object.keys(variables), compiled.get(code))(...Object.values(variables));
  return variables.exports;
}
