import { createRequire } from 'node:module';
import type { Service } from 'ts-node';
import { chainMaps } from '../rewriter/maps';
import { rewrite } from '../rewriter/rewrite';
import { unchecked } from './unchecked';

const INLINE_MAP = /(?<=\/\/# sourceMappingURL=data:application\/json;charset=utf-8;base64,)[\w+/=]+$/;
const CURES =
  'Install tsx and run `tsx --require underway/register`, or install ts-node with `npm install --save-dev ts-node typescript@6`';

/** The service that is registered already, or else a new one. */
export function tsNodeService(): Service {
  const known = Reflect.get(process, Symbol.for('ts-node.register.instance')) as Service | undefined;
  if (known) return known;
  const { register } = tsNode();
  try {
    return register();
  } catch (cause) {
    const version = typeScriptVersion();
    if (!(parseInt(version) >= 7)) throw cause;
    throw new Error(`underway/register: ts-node cannot run on TypeScript ${version}. ${CURES}`, { cause });
  }
}

/** The version that ts-node finds, or '' if there is none. */
function typeScriptVersion(): string {
  try {
    const path = require.resolve('typescript', { paths: [process.cwd(), __dirname] });
    return (createRequire(__filename)(path) as { version: string }).version;
  } catch {
    return '';
  }
}

/** The app's own. It is no peer dependency, because pnpm installs a copy of this package for each set of peers. */
export function tsNode(): typeof import('ts-node') {
  let path: string;
  try {
    path = require.resolve('ts-node', { paths: [process.cwd(), __dirname] });
  } catch {
    throw new Error(`underway/register needs ts-node or tsx. ${CURES}`);
  }
  return createRequire(__filename)(path) as typeof import('ts-node');
}

/** Has the service check each marked file as it was written, and run it as it is rewritten. */
export function addBuildStep(service: Service): void {
  if (Reflect.has(service, 'hasUnderway')) return;
  const { compile } = Object.assign(service, { hasUnderway: true });

  service.compile = (code, file, lineOffset) => {
    const rewritten = rewrite(code, file);
    if (!rewritten) return compile(code, file, lineOffset);
    const checksTypes = !service.options.transpileOnly || service.options.typeCheck;
    if (checksTypes) compile(code, file, lineOffset);
    const step = unchecked(rewritten);
    const compiled = compile(step.code, file, lineOffset);
    // This puts the source back, for the sake of the files that import it.
    if (checksTypes) service.getTypeInfo(code, file, 0);
    return compiled.replace(INLINE_MAP, (theirs) => {
      const map = chainMaps(Buffer.from(theirs, 'base64').toString(), step.map);
      return Buffer.from(JSON.stringify(map)).toString('base64');
    });
  };
}
