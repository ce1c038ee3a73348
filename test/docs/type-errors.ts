import { join, resolve } from 'node:path';
import ts from 'typescript';
import { root } from './examples';

const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
const options = {
  ...ts.parseJsonConfigFileContent(config, ts.sys, root).options,
  module: ts.ModuleKind.Preserve,
  types: ['node', 'mocha'],
};
const parsed = new Map();

/** What the compiler says of these pieces of code, checked against the real exports in the manual's surroundings. */
export function typeErrorsOf(pieces) {
  const files = new Map(pieces.map(({ file, code }) => [resolve(root, 'docs', file), code]));
  // A piece whose first line is a file's name can be imported by that name.
  for (const { code } of pieces) {
    const [, name] = code.match(/^\/\/ ([\w-]+\.tsx?)\n/) ?? [];
    if (name) files.set(resolve(root, 'docs', name), code);
  }
  const host = ts.createCompilerHost(options);
  host.fileExists = (file) => files.has(resolve(file)) || ts.sys.fileExists(file);
  const parse = host.getSourceFile;
  host.readFile = (file) => files.get(resolve(file)) ?? ts.sys.readFile(file);
  host.getSourceFile = (file, ...rest) => parsed.get(file) ?? parsed.set(file, parse(file, ...rest)).get(file);
  const program = ts.createProgram([...files.keys(), join(__dirname, 'surroundings.d.ts')], options, host);
  const errors = [...files.keys()].flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)));
  return ts.formatDiagnostics(errors, host);
}
