// A bundler gives `require('mobx')` another file of MobX 7 than `import`, and the two crash together. So code that requires the main
// entry gets a twin of it, which requires MobX too and shares all other modules.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

export function deriveRequiredEntry(esm) {
  const copy = (from, to, ...change) =>
    writeFileSync(`${esm}/${to}`, readFileSync(`${esm}/${from}`, 'utf8').replaceAll(...change));
  mkdirSync(`${esm}/mobx-required`);
  writeFileSync(`${esm}/mobx-required/mobx.cjs`, "module.exports = require('mobx');\n");
  for (const file of readdirSync(`${esm}/mobx`))
    copy(`mobx/${file}`, `mobx-required/${file}`, 'from "mobx"', 'from "./mobx.cjs"');
  copy('index.mjs', 'index-required.mjs', '"./mobx/', '"./mobx-required/');
}
