// underway/loader: for Turbopack, and behind the plugins for webpack and Rspack.
import { chainMaps } from '../rewriter/maps';
import { rewrite } from '../rewriter/rewrite';

interface LoaderContext {
  readonly resourcePath: string;
  callback(error: null, code: string, map?: unknown): void;
}

export default function loader(this: LoaderContext, code: string, earlierMap?: unknown): void {
  const rewritten = rewrite(code, this.resourcePath);
  if (!rewritten) return this.callback(null, code, earlierMap);
  this.callback(null, rewritten.code, earlierMap ? chainMaps(rewritten.map, earlierMap) : { ...rewritten.map });
}
