// Builds underway/eslint, once its declarations are there. It shares nothing with the runtime, so each format is one file.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'rolldown';

/** oxlint cannot extend a plugin's config, only a file. It looks for the plugin from that file's folder. */
function writeOxlintConfig() {
  const { rules } = createRequire(import.meta.url)('../dist/node/eslint/index.js').configs.recommended;
  writeFileSync('dist/oxlint.json', `${JSON.stringify({ jsPlugins: ['./esm/eslint/index.mjs'], rules }, null, 2)}\n`);
}

export async function buildLintPlugin() {
  const common = { input: 'src/tools/eslint/index.ts', platform: 'neutral' };
  await build({ ...common, output: { file: 'dist/esm/eslint/index.mjs', format: 'esm' } });
  // `require` gives the plugin itself, as ESLint's users expect.
  await build({ ...common, output: { file: 'dist/node/eslint/index.js', format: 'cjs', strict: true, exports: 'default' } });
  writeOxlintConfig();

  // The declarations of the other files need typescript-eslint's types, and nothing refers to them.
  const types = readFileSync('dist/types/tools/eslint/index.d.ts', 'utf8');
  rmSync('dist/types/tools/eslint', { recursive: true });
  mkdirSync('dist/types/eslint');
  writeFileSync('dist/types/eslint/index.d.mts', types);
  writeFileSync('dist/types/eslint/index.d.ts', types.replace('export default', 'export ='));
}
