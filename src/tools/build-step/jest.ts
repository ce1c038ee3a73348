// underway/jest: the build step, and then the app's own transformer. Its types name none of Jest's, which differ by version.
import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { chainMaps } from '../rewriter/maps';
import { rewrite } from '../rewriter/rewrite';
import { unchecked } from './unchecked';

interface Options {
  /** The transformer that compiles the files, as it would stand in Jest's `transform`. */
  use: string | [name: string, options?: object];
}

interface JestOptions {
  config: { rootDir: string };
  configString: string;
  instrument: boolean;
}

/** Jest 27 also takes the code alone. */
type Output = string | { code: string; map?: unknown };
type Step<Result> = (code: string, file: string, options: JestOptions) => Result;

interface Transformer {
  getCacheKey: Step<string>;
  process: Step<Output>;
  processAsync: Step<Promise<Output>>;
}

type Inner = Pick<Transformer, 'process'> & Partial<Transformer>;

const INLINE_MAP = /\n\/\/# sourceMappingURL=data:application\/json;(?:charset=utf-8;)?base64,([\w+/=]+)\s*$/;

function load(name: string, options: object, rootDir: string): Inner {
  const require = createRequire(join(rootDir, 'package.json'));
  let path: string;
  try {
    path = require.resolve(name.replace('<rootDir>', rootDir));
  } catch {
    throw new Error(`underway/jest: cannot find the transformer '${name}' from ${rootDir}; install it, or correct \`use\``);
  }
  const exported = require(path) as { default?: object };
  const factory = (exported.default ?? exported) as Inner & { createTransformer?(options: object): Inner };
  const inner = factory.createTransformer?.(options) ?? factory;
  if (typeof inner.process !== 'function') throw new TypeError(`underway/jest: '${name}' is no synchronous Jest transformer`);
  return inner;
}

/** Makes the source map of compiled code lead to the file as it was written. Jest reads `map`, and a debugger the comment. */
function mapBack(output: Output, earlierMap: object): Output {
  const { code, map: given } = typeof output === 'string' ? { code: output, map: undefined } : output;
  const later = given || Buffer.from(INLINE_MAP.exec(code)?.[1] ?? '', 'base64').toString();
  if (!later) return output;
  const map = chainMaps(later, earlierMap);
  const inline = Buffer.from(JSON.stringify(map)).toString('base64');
  return { code: `${code.replace(INLINE_MAP, '')}\n//# sourceMappingURL=data:application/json;base64,${inline}`, map };
}

/**
 * Compiles a file, and gives the function that makes Jest's result of the outputs. For ts-jest, a marked file is also compiled as it
 * was written: first to report its type errors, and last, in the same tick, so that other files are checked against that text.
 */
function compileAll<T>(code: string, file: string, compile: (text: string) => T): [T[], (outputs: Output[]) => Output] {
  const rewritten = rewrite(code, file);
  if (!rewritten) return [[compile(code)], ([output]) => output];
  const step = unchecked(rewritten);
  return [[code, step.code, code].map((text) => compile(text)), ([, output]) => mapBack(output, step.map)];
}

export function createTransformer(given: Options): Transformer {
  const [name, transformerConfig = {}] = [given?.use].flat() as [unknown, object?];
  if (typeof name !== 'string' || typeof transformerConfig !== 'object' || Object.keys(given).length > 1) {
    throw new TypeError(
      "underway/jest: the one option is your transformer, as { use: 'ts-jest' } or { use: ['ts-jest', options] }",
    );
  }
  let loaded: Inner | undefined;
  const innerOf = ({ config }: JestOptions): Inner => (loaded ??= load(name, transformerConfig, config.rootDir));
  // Jest itself adds the counters for coverage, afterwards, by the source map of both steps.
  const forInner = (options: JestOptions): JestOptions => Object.assign({}, options, { instrument: false, transformerConfig });

  return {
    getCacheKey(code, file, options) {
      const innerKey = innerOf(options).getCacheKey?.(code, file, forInner(options));
      const parts = [innerKey, code, file, options.configString, options.instrument, rewrite(code, file)];
      return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
    },

    process(code, file, options) {
      const [outputs, finish] = compileAll(code, file, (text) => innerOf(options).process(text, file, forInner(options)));
      return finish(outputs);
    },

    async processAsync(code, file, options) {
      const inner = innerOf(options);
      const method = inner.processAsync ? 'processAsync' : 'process';
      const [outputs, finish] = compileAll(code, file, async (text) => inner[method]!(text, file, forInner(options)));
      return finish(await Promise.all(outputs));
    },
  };
}
