import ts from 'typescript';
import { rewrite } from '../../src/tools/rewriter/rewrite';

export const IMPORT = "import { command, latestOnly, stoppable, trackAsync } from 'underway';";

/** Runs a module's text as an app would: through the build step, unless it is off, and then TypeScript. */
export function load(code, { file = 'vm.ts', withStep = true, modules = {}, ...options } = {}) {
  const compilerOptions = {
    target: 'es2022',
    module: 'commonjs',
    experimentalDecorators: true,
    useDefineForClassFields: false,
    ...options,
  };
  const input = (withStep && rewrite(code, file)?.code) || code;
  const { outputText, diagnostics } = ts.transpileModule(input, { compilerOptions, fileName: file, reportDiagnostics: true });
  if (diagnostics.length) throw new Error(`${diagnostics[0].messageText}\n${input}`);
  const exports = {};
  new Function('exports', 'require', outputText)(exports, (name) => modules[name] ?? require(name));
  return exports;
}
