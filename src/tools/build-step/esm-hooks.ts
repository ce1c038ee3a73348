// Node's hooks for `import`, which run in a thread of their own.
import { writeSync } from 'node:fs';
import type { NodeLoaderHooksAPI2 } from 'ts-node';
import { addBuildStep, tsNode, tsNodeService } from './ts-node';

const service = tsNodeService();
addBuildStep(service);
const hooks = tsNode().createEsmHooks(service) as NodeLoaderHooksAPI2;

export const resolve: NodeLoaderHooksAPI2.ResolveHook = hooks.resolve;

export const load: NodeLoaderHooksAPI2.LoadHook = (...args) =>
  hooks.load(...args).catch((error: Error) => {
    // ts-node's error loses its message on the way out of the thread, and mocha shows its own in the place of any.
    if (error.name === 'TSError' || error instanceof SyntaxError) writeSync(2, `${error.message}\n`);
    throw error.name === 'TSError' ? new Error(`${args[0]} does not compile`) : error;
  });
