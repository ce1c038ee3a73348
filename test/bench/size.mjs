// The size of a bundle that uses the built package: npm run size
import { build } from 'esbuild';
import { gzipSync } from 'node:zlib';

// The targets are not met (see docs/performance.md). The ceilings, just above today's sizes, keep the gap from growing.
const bundles = [
  ['The five main decorators and isBusy', '{ trackAsync, trackAsyncNested, coalesce, limit, latestOnly, isBusy }', 6500, 20_000],
  ['The whole main entry', '*', 13_000, 32_000],
];

for (const [name, names, target, ceiling] of bundles) {
  const { outputFiles } = await build({
    stdin: { contents: `export ${names} from 'underway';`, resolveDir: import.meta.dirname },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    external: ['mobx', 'reflect-metadata/*'],
    // Without the repository's `paths`, the name resolves to dist/ as it does for a user.
    tsconfigRaw: {},
    write: false,
  });
  const bytes = gzipSync(outputFiles[0].contents, { level: 9 }).length;
  console.log(`${name}: ${bytes} bytes; target ${target}: ${bytes <= target ? 'met' : 'MISSED'}; ceiling ${ceiling}`);
  if (bytes > ceiling) process.exitCode = 1;
}
