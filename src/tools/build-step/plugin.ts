// underway/plugin. Its types name no bundler's, because an app has only one of them installed.
// It is not made with unplugin, whose webpack loader drops the source map of the first loader to run.
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { rewrite, SCRIPTS, withInlineMap } from '../rewriter/rewrite';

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

interface EsbuildFile {
  path: string;
  with?: { type?: string };
}

interface EsbuildBuild {
  initialOptions: { loader?: Record<string, string> };
  onLoad(files: { filter: RegExp; namespace: string }, load: (file: EsbuildFile) => Promise<object | undefined>): void;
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
    build.onLoad({ filter: SCRIPTS, namespace: 'file' }, async ({ path, with: attributes }) => {
      const loaders = build.initialOptions.loader ?? {};
      const [ending] = Object.keys(loaders)
        .filter((each) => path.endsWith(each))
        .sort((one, other) => other.length - one.length);
      const loader = loaders[ending] ?? extname(path).replace(/\.[cm]?/, '');
      // A file that is imported as text or bytes, or is copied, is no code.
      if (attributes?.type || !/^([jt]sx?|default)$/.test(loader)) return undefined;
      const rewritten = rewrite(await readFile(path, 'utf8'), path);
      if (!rewritten) return undefined;
      return { contents: withInlineMap(rewritten), loader };
    });
  }
  return { name, setup };
}

export default { vite: rollup, rollup, webpack, rspack: webpack, esbuild };
