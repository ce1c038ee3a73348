// The size of a bundle that uses the built package, with reflect-metadata and without MobX: npm run size
import { build } from 'esbuild';
import { gzipSync } from 'node:zlib';

// The budgets are not met. Until they are, the ceilings, just above today's sizes, keep the gap from growing.
const bundles = [
  [
    'The five main decorators and isBusy',
    '{ trackAsync, trackAsyncNested, coalesce, limit, latestOnly, isBusy }',
    15_000,
    19_000,
  ],
  ['The whole main entry', '*', 29_000, 34_600],
];

for (const [name, names, budget, ceiling] of bundles) {
  const { outputFiles } = await build({
    stdin: { contents: `export ${names} from 'underway';`, resolveDir: import.meta.dirname },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    external: ['mobx'],
    // Without the repository's `paths`, the name resolves to dist/ as it does for a user.
    tsconfigRaw: {},
    write: false,
  });
  const bytes = gzipSync(outputFiles[0].contents, { level: 9 }).length;
  console.log(`${name}: ${bytes} bytes; budget ${budget}: ${bytes <= budget ? 'met' : 'MISSED'}; ceiling ${ceiling}`);
  if (bytes > ceiling) process.exitCode = 1;
}
