import type { Rewritten } from '../rewriter/rewrite';

/** TypeScript heeds it only on a line of its own. */
const NO_CHECK = '// @ts-nocheck\n';

/** Rewritten code in which a compiler reports no type errors, and its source map. */
export function unchecked({ code, map }: Rewritten): { code: string; map: object } {
  // A `#!` line is legal only as the first.
  return { code: NO_CHECK + code.replace(/^#!/, '//'), map: { ...map, mappings: `;${map.mappings}` } };
}
