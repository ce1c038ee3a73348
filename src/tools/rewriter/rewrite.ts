import type { SourceMap } from 'magic-string';
import { Imports } from './imports';
import { Marker } from './markers';
import { Source } from './source';
import { walk, type Path } from './tree';

/** The files that can be rewritten, by their paths. */
export const SCRIPTS = /\.[cm]?[jt]sx?$/;

export interface Rewritten {
  code: string;
  map: SourceMap;
}

/**
 * Turns the `async` bodies that `stoppable` marks into generators. Returns undefined if there are none, as in its own output.
 * What cannot be rewritten is a `SyntaxError` whose message starts with the file and line.
 */
export function rewrite(code: string, file: string): Rewritten | undefined {
  if (!SCRIPTS.test(file) || !/\bstoppable\b/.test(code) || !/from\s*['"]underway\b/.test(code)) return undefined;
  const source = new Source(code, file);
  const imports = new Imports(source.program);
  const mentions: Path[] = [];
  walk({ node: source.program }, (path) => {
    imports.noteDeclarations(path);
    if (imports.spells(path.node, 'stoppable')) mentions.push(path);
  });
  // From the outside in, which is the order that `surround` needs.
  for (const path of mentions.sort((one, other) => one.node.start! - other.node.start!)) {
    if (!imports.isShadowed(path.node, path)) new Marker(source, imports, path).rewrite();
  }
  const { edits } = source;
  if (!edits.hasChanged()) return undefined;
  return { code: edits.toString(), map: edits.generateMap({ source: file, includeContent: true, hires: 'boundary' }) };
}

/** For esbuild, also inside tsx, which joins a map in a comment with its own. */
export function withInlineMap({ code, map }: Rewritten): string {
  return `${code}\n//# sourceMappingURL=${map.toUrl()}`;
}
