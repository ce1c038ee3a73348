// Compiles the sandbox once, so that the many restarts of the test runner need no ts-node.
import { transformSync } from 'esbuild';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const { compilerOptions } = JSON.parse(readFileSync('tsconfig.json', 'utf8'));
const fileOf = (entry) => JSON.stringify(resolve(compilerOptions.paths[entry][0].replace(/\.ts$/, '.js')));
/** The tool itself, and what only standard decorators can compile. */
const isLeftOut = (name) => /^mutation|private-members/.test(name);

for (const folder of ['src', 'test']) {
  for (const name of readdirSync(folder, { recursive: true }).filter(
    (name) => /(?<!\.d)\.tsx?$/.test(name) && !isLeftOut(name),
  )) {
    const file = join(folder, name);
    const options = { loader: name.split('.').pop(), format: 'cjs', target: 'es2022', tsconfigRaw: { compilerOptions } };
    const { code } = transformSync(readFileSync(file, 'utf8'), options);
    writeFileSync(
      file.replace(/\.tsx?$/, '.js'),
      code.replace(/require\("(underway[^"]*)"\)/g, (_, entry) => `require(${fileOf(entry)})`),
    );
  }
}
