// Compiles the sandbox once, so that the many restarts of the test runner need no ts-node.
import { buildSync, transformSync } from 'esbuild';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

const { compilerOptions } = JSON.parse(readFileSync('tsconfig.json', 'utf8'));
const fileOf = (entry) => JSON.stringify(resolve(compilerOptions.paths[entry][0].replace(/\.ts$/, '.js')));
/** The tool itself, and what only standard decorators can compile. */
const isLeftOut = (name) => /^mutation|private-members/.test(name);

// The tests that use @stoppable need the build step. It is bundled from the project, since the sandbox has no node_modules yet.
const outfile = resolve('rewrite.cjs');
buildSync({
  entryPoints: [join(import.meta.dirname, '../../src/tools/rewriter/rewrite.ts')],
  bundle: true,
  platform: 'node',
  outfile,
});
const { rewrite } = createRequire(import.meta.url)(outfile);

for (const folder of ['src', 'test']) {
  for (const name of readdirSync(folder, { recursive: true }).filter(
    (name) => /(?<!\.d)\.tsx?$/.test(name) && !isLeftOut(name),
  )) {
    const file = join(folder, name);
    const options = {
      loader: name.split('.').pop(),
      format: 'cjs',
      target: 'es2022',
      keepNames: true,
      tsconfigRaw: { compilerOptions },
    };
    const source = readFileSync(file, 'utf8');
    const { code } = transformSync((folder === 'test' && rewrite(source, file)?.code) || source, options);
    writeFileSync(
      file.replace(/\.tsx?$/, '.js'),
      code.replace(/require\("(underway[^"]*)"\)/g, (_, entry) => `require(${fileOf(entry)})`),
    );
  }
}
