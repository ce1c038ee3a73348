// underway/plugin. Its types name no bundler's, because an app has only one of them installed.
// It is not made with unplugin, whose webpack loader drops the source map of the first loader to run.
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { rewrite, SCRIPTS } from '../rewriter/rewrite';

interface RollupPlugin {
  name: string;
}

interface WebpackPlugin {
  apply(compiler: unknown): void;
}

interface EsbuildPlugin {
  name: string;
  setup(build: unknown): void;
}

interface EsbuildBuild {
  initialOptions: { loader?: Record<string, string> };
  onLoad(files: { filter: RegExp; namespace: string }, load: (file: { path: string }) => Promise<object | undefined>): void;
}

const name = 'underway';

function rollup(): RollupPlugin {
  const handler = (code: string, id: string): unknown => rewrite(code, id.replace(/\?.*/, ''));
  const plugin = { name, enforce: 'pre', transform: { order: 'pre', filter: { code: 'stoppable' }, handler } };
  return plugin;
}

function webpack(): WebpackPlugin {
  return {
    apply(compiler) {
      const { rules } = (compiler as { options: { module: { rules: object[] } } }).options.module;
      rules.push({ test: SCRIPTS, enforce: 'pre', loader: join(__dirname, 'loader.js') });
    },
  };
}

function esbuild(): EsbuildPlugin {
  function setup(build: EsbuildBuild): void {
    build.onLoad({ filter: SCRIPTS, namespace: 'file' }, async ({ path }) => {
      const rewritten = rewrite(await readFile(path, 'utf8'), path);
      if (!rewritten) return undefined;
      const loader = build.initialOptions.loader?.[extname(path)] ?? extname(path).replace(/\.[cm]?/, '');
      return { contents: `${rewritten.code}\n//# sourceMappingURL=${rewritten.map.toUrl()}`, loader };
    });
  }
  return { name, setup };
}

export default { vite: rollup, rollup, webpack, rspack: webpack, esbuild };
