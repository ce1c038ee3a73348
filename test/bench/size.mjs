// The size of a bundle that uses the built package, with reflect-metadata and without MobX: npm run size
import { build } from 'esbuild';
import { gzipSync } from 'node:zlib';

const five = 'trackAsync, trackAsyncNested, coalesce, limit, latestOnly, isBusy';
const otherPolicies =
  'batch|cache|create-loader|define-policy|drop-while-busy|jitter|queue-latest|rate-limit|retry|throttle|timeout';
// The ceilings catch accidents. Raise one when clear code needs the room.
const bundles = [
  { name: 'The five main decorators and isBusy', names: `{ ${five} }`, ceiling: 22_000 },
  {
    name: 'Those, resource, @optimistic and @debounce',
    names: `{ ${five}, resource, optimistic, debounce }`,
    ceiling: 41_000,
    unused: new RegExp(
      `policies/(${otherPolicies})|must-finish(?!/calls)|stoppable|paged-list|models/(poll.mjs|command|progress)|teardown|api/(calls-of|dispose|flush|subscribe|invalidate)`,
    ),
  },
  { name: 'The whole main entry', names: '*', ceiling: 69_000 },
];

for (const { name, names, ceiling, unused } of bundles) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export ${names} from 'underway';`, resolveDir: import.meta.dirname },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    external: ['mobx'],
    // Without the repository's `paths`, the name resolves to dist/ as it does for a user.
    tsconfigRaw: {},
    metafile: true,
    write: false,
  });
  const bytes = gzipSync(outputFiles[0].contents, { level: 9 }).length;
  const strays = Object.entries(Object.values(metafile.outputs)[0].inputs)
    .filter(([file, { bytesInOutput }]) => bytesInOutput && unused?.test(file))
    .map(([file]) => file);
  console.log(`${name}: ${bytes} bytes, ${bytes > ceiling ? 'OVER' : 'within'} its ceiling of ${ceiling}`);
  if (strays.length) console.log(`  It takes in what it does not use: ${strays.join(', ')}`);
  if (bytes > ceiling || strays.length) process.exitCode = 1;
}
