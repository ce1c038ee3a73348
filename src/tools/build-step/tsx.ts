// tsx takes no plugin, so the build step changes the text that tsx reads.
import fs from 'node:fs';
import { rewrite, withInlineMap } from '../rewriter/rewrite';

/** The `tsx` command loads its own files before any `--require`, in each thread. */
export function isUnderTsx(): boolean {
  return Object.keys(require.cache).some((file) => /[\\/]node_modules[\\/]tsx[\\/]dist[\\/]/.test(file));
}

/** tsx's handlers for `require` read the file themselves, so that one read is answered with the rewritten text. */
export function addBuildStepToTsx(): void {
  for (const extension of Object.getOwnPropertyNames(require.extensions)) {
    const handle = require.extensions[extension]!;
    require.extensions[extension] = (module, file) => {
      const { readFileSync } = fs;
      const restore = (): unknown => Object.assign(fs, { readFileSync });
      function read(...args: Parameters<typeof readFileSync>): string | Buffer {
        const text = readFileSync(...args);
        if (args[0] !== file || typeof text !== 'string') return text;
        restore();
        const rewritten = rewrite(text, file);
        return rewritten ? withInlineMap(rewritten) : text;
      }
      Object.assign(fs, { readFileSync: read });
      try {
        return handle(module, file) as unknown;
      } finally {
        restore();
      }
    };
  }
}
