// Node's asynchronous hook for `import` under tsx. It is registered before tsx's own, which therefore compiles what this one gives.
import type { LoadHook } from 'node:module';
import { rewriteLoaded } from './tsx';

export const load: LoadHook = async (url, context, nextLoad) => rewriteLoaded(url, await nextLoad(url, context));
