// underway/register: ts-node with the build step, for `require` and, in a package of ES modules, for `import`.
import { readFileSync } from 'node:fs';
import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import { addBuildStep, tsNodeService } from './ts-node';

const service = tsNodeService();
addBuildStep(service);

// ts-node maps stack traces by its own record of what it compiled, which lacks the rewriting and all ES modules. Node reads what runs.
process.setSourceMapsEnabled(true);
Reflect.deleteProperty(Error, 'prepareStackTrace');

const { findConfigFile, sys } = service.ts as unknown as typeof import('typescript');
const manifest = findConfigFile(process.cwd(), sys.fileExists, 'package.json');
// The hooks cost a thread with a compiler of its own, in which Node loads this file again.
if (isMainThread && manifest && (JSON.parse(readFileSync(manifest, 'utf8')) as { type?: string }).type === 'module') {
  register('./esm-hooks.js', pathToFileURL(__filename));
}
