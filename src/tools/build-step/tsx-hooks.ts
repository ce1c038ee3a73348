// Node's hook for `import` under tsx. It is registered before tsx's own, which therefore compiles what this one gives.
import type { LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { rewrite, withInlineMap } from '../rewriter/rewrite';

export const load: LoadHook = async (url, context, nextLoad) => {
  const loaded = await nextLoad(url, context);
  if (!loaded.source || !url.startsWith('file:')) return loaded;
  const code = typeof loaded.source === 'string' ? loaded.source : new TextDecoder().decode(loaded.source);
  const rewritten = rewrite(code, fileURLToPath(url));
  return rewritten ? { ...loaded, source: withInlineMap(rewritten) } : loaded;
};
