// underway/babel: for Metro, Expo and Jest.
import type { File, Node } from '@babel/types';
import { LEAST_UPPER_BOUND, originalPositionFor, TraceMap, type SourceMapInput } from '@jridgewell/trace-mapping';
import { rewrite } from '../rewriter/rewrite';
import { walk } from '../rewriter/tree';

interface BabelFile {
  readonly code: string;
  readonly opts: { filename?: string; parserOpts: object };
  readonly path: { node: Node; scope: { crawl(): void } };
}

/** Gives the nodes the places that they have in the source. Babel makes its source map and coverage from those. */
function relocate(root: Node, map: TraceMap): void {
  function original<Place extends { line: number; column: number }>(place: Place): Place {
    let found = originalPositionFor(map, place);
    if (found.line === null) found = originalPositionFor(map, { ...place, bias: LEAST_UPPER_BOUND });
    return found.line === null ? place : { ...place, line: found.line, column: found.column };
  }
  walk({ node: root }, ({ node }) => {
    if (node.loc) node.loc = { ...node.loc, start: original(node.loc.start), end: original(node.loc.end) };
  });
}

export default function babel(api: unknown): { name: string } {
  const { parseSync } = api as { parseSync(code: string, options: object): File };
  const plugin = {
    name: 'underway',
    visitor: {},
    // Before any plugin's visitor, wherever this one is listed. `parserOverride` would not do: Metro may parse by itself.
    pre({ code, opts: { filename = 'unknown.js', parserOpts }, path }: BabelFile): void {
      const rewritten = rewrite(code, filename);
      if (!rewritten) return;
      const { program } = parseSync(rewritten.code, { filename, parserOpts, configFile: false, babelrc: false });
      relocate(program, new TraceMap(rewritten.map as SourceMapInput));
      // A new node would get a scope of its own, which hands out names that the file's scope gives to Babel's helpers.
      Object.assign(path.node, program);
      path.scope.crawl();
    },
  };
  return plugin;
}
