// underway/register: the build step in tsx or else in ts-node, for `require` and for `import`.
import { readFileSync } from 'node:fs';
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import { addBuildStep, tsNodeService } from './ts-node';
import { addBuildStepToImport, addBuildStepToRequire, isTsxLoaded, loadTsxIfImported } from './tsx';

// Kept, because `addBuildStepToImport` replaces it.
const { register } = Module;

/** Asynchronous hooks for `import` cost a thread, in which Node loads this file again. */
function registerInThread(file: string): void {
  if (isMainThread) register(file, pathToFileURL(__filename));
}

loadTsxIfImported();

if (isTsxLoaded()) {
  addBuildStepToRequire();
  const registerTsxHooks = (): void => registerInThread('./tsx-hooks.js');
  // Node's `--require` runs before tsx registers its hooks for `import`. Any other way of loading this file comes after.
  if (module.isPreloading) addBuildStepToImport(registerTsxHooks);
  else registerTsxHooks();
} else {
  const service = tsNodeService();
  addBuildStep(service);

  // ts-node maps stack traces by its own record of what it compiled, which lacks the rewriting and all ES modules. Node reads what runs.
  process.setSourceMapsEnabled(true);
  Reflect.deleteProperty(Error, 'prepareStackTrace');

  const { findConfigFile, sys } = service.ts as unknown as typeof import('typescript');
  const manifest = findConfigFile(process.cwd(), sys.fileExists, 'package.json');
  if (manifest && (JSON.parse(readFileSync(manifest, 'utf8')) as { type?: string }).type === 'module')
    registerInThread('./esm-hooks.js');
}
