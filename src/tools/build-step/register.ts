// underway/register: the build step in tsx or else in ts-node, for `require` and for `import`.
import { readFileSync } from 'node:fs';
import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import { addBuildStep, tsNodeService } from './ts-node';
import { addBuildStepToTsx, isUnderTsx } from './tsx';

/** Hooks for `import` cost a thread, in which Node loads this file again. */
function registerHooks(file: string): void {
  if (isMainThread) register(file, pathToFileURL(__filename));
}

if (isUnderTsx()) {
  addBuildStepToTsx();
  registerHooks('./tsx-hooks.js');
} else {
  const service = tsNodeService();
  addBuildStep(service);

  // ts-node maps stack traces by its own record of what it compiled, which lacks the rewriting and all ES modules. Node reads what runs.
  process.setSourceMapsEnabled(true);
  Reflect.deleteProperty(Error, 'prepareStackTrace');

  const { findConfigFile, sys } = service.ts as unknown as typeof import('typescript');
  const manifest = findConfigFile(process.cwd(), sys.fileExists, 'package.json');
  if (manifest && (JSON.parse(readFileSync(manifest, 'utf8')) as { type?: string }).type === 'module')
    registerHooks('./esm-hooks.js');
}
