// A bundler gives `require('mobx')` another file of MobX 7 than `import`, and the two crash together. So code that requires the main
// entry gets a twin of it, which requires MobX too and shares all other modules.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, sep } from 'node:path';

export function deriveRequiredEntry(esm) {
  function copy(from, to, ...change) {
    mkdirSync(dirname(`${esm}/${to}`), { recursive: true });
    writeFileSync(`${esm}/${to}`, readFileSync(`${esm}/${from}`, 'utf8').replaceAll(...change));
  }
  for (const file of readdirSync(`${esm}/frameworks/mobx`, { recursive: true }).filter((name) => name.endsWith('.mjs'))) {
    const up = '../'.repeat(file.split(sep).length - 1) || './';
    copy(`frameworks/mobx/${file}`, `frameworks/mobx-required/${file}`, 'from "mobx"', `from "${up}mobx.cjs"`);
  }
  writeFileSync(`${esm}/frameworks/mobx-required/mobx.cjs`, "module.exports = require('mobx');\n");
  copy('index.mjs', 'index-required.mjs', '"./frameworks/mobx/', '"./frameworks/mobx-required/');
}
