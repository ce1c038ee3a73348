// tsx takes no plugin, so the build step changes the text that tsx reads.
import fs from 'node:fs';
import Module, { createRequire, syncBuiltinESMExports, type LoadFnOutput } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rewrite, withInlineMap } from '../rewriter/rewrite';

const TSX_FILE = /[\\/]node_modules[\\/]tsx[\\/]dist[\\/]/;

type NextLoad = (url: string, context?: object) => LoadFnOutput;
type SyncLoadHook = (url: string, context: object, nextLoad: NextLoad) => LoadFnOutput;
/** Node has it from 22.15. */
type RegisterHooks = (hooks: { load?: SyncLoadHook }) => unknown;

/** The `tsx` command loads its own files before any `--require`, in each thread. */
export function isTsxLoaded(): boolean {
  return Object.keys(require.cache).some((file) => TSX_FILE.test(file));
}

/** Node runs `--import tsx` after any `--require`. This loads tsx's handlers for `require` early, so that they can be wrapped. */
export function loadTsxIfImported(): void {
  const options = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  if (/--import[=\s]+"?tsx"?(\s|$)/.test(options)) createRequire(join(process.cwd(), 'package.json'))('tsx/cjs');
}

/** tsx reads a CommonJS file itself. This answers that one read with the rewritten text, and returns the function that undoes it. */
function rewriteNextRead(file: string): () => void {
  const { readFileSync } = fs;
  const restore = (): void => void Object.assign(fs, { readFileSync });
  function read(...args: Parameters<typeof readFileSync>): string | Buffer {
    const text = readFileSync(...args);
    if (args[0] !== file || typeof text !== 'string') return text;
    restore();
    const rewritten = rewrite(text, file);
    return rewritten ? withInlineMap(rewritten) : text;
  }
  Object.assign(fs, { readFileSync: read });
  return restore;
}

export function addBuildStepToRequire(): void {
  for (const extension of Object.getOwnPropertyNames(require.extensions)) {
    const handle = require.extensions[extension]!;
    require.extensions[extension] = (module, file) => {
      const restore = rewriteNextRead(file);
      try {
        return handle(module, file) as unknown;
      } finally {
        restore();
      }
    };
  }
}

/** What Node has loaded for a hook, rewritten. It is the same object if nothing is marked. */
export function rewriteLoaded(url: string, loaded: LoadFnOutput): LoadFnOutput {
  if (!loaded.source || !url.startsWith('file:')) return loaded;
  const code = typeof loaded.source === 'string' ? loaded.source : new TextDecoder().decode(loaded.source);
  const rewritten = rewrite(code, fileURLToPath(url));
  return rewritten ? { ...loaded, source: withInlineMap(rewritten) } : loaded;
}

function withBuildStep(tsxLoad: SyncLoadHook): SyncLoadHook {
  return (url, context, nextLoad) => {
    let restore: (() => void) | undefined;
    try {
      return tsxLoad(url, context, (nextUrl, nextContext) => {
        const loaded = nextLoad(nextUrl, nextContext);
        const result = rewriteLoaded(nextUrl, loaded);
        if (result !== loaded) {
          restore = rewriteNextRead(fileURLToPath(nextUrl));
          // tsx's hook is an ES module, which sees a change to `fs` only after this call.
          syncBuiltinESMExports();
        }
        return result;
      });
    } finally {
      if (restore) {
        restore();
        syncBuiltinESMExports();
      }
    }
  };
}

/**
 * Node has two kinds of hooks for `import`, and the build step must use the same kind as tsx, which chooses by its own version and
 * Node's. So this waits for tsx to register its hooks. `registerInThread` registers the build step's asynchronous one.
 */
export function addBuildStepToImport(registerInThread: () => void): void {
  const { register, registerHooks } = Module as typeof Module & { registerHooks?: RegisterHooks };
  const isCalledByTsx = (): boolean => TSX_FILE.test(new Error().stack ?? '');

  Module.register = (...args: unknown[]): void => {
    if (isCalledByTsx()) registerInThread();
    Reflect.apply(register, Module, args);
  };
  if (registerHooks) {
    const wrapped: RegisterHooks = (hooks) =>
      registerHooks(hooks.load && isCalledByTsx() ? { ...hooks, load: withBuildStep(hooks.load) } : hooks);
    Object.assign(Module, { registerHooks: wrapped });
  }
  syncBuiltinESMExports();
}
