// Jest 27 reads no `exports` map, and looks for `underway/react` in a folder of that name. So each entry gets one, which leads into dist/.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';

export function writeEntryFolders() {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const [folder, conditions] of Object.entries(exports).filter(([path]) => /^\.\/[\w-]+$/.test(path))) {
    const required = conditions.default.default ?? conditions.default;
    mkdirSync(folder, { recursive: true });
    // A package.json here would hide the package's `typesVersions` from TypeScript.
    writeFileSync(`${folder}/index.js`, `module.exports = require('.${required}');\n`);
  }
}
