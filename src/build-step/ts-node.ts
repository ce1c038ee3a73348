import { createRequire } from 'node:module';
import type { Service } from 'ts-node';
import { chainMaps } from '../rewriter/maps';
import { rewrite } from '../rewriter/rewrite';

const INLINE_MAP = /(?<=\/\/# sourceMappingURL=data:application\/json;charset=utf-8;base64,)[\w+/=]+$/;
/** TypeScript heeds it only on a line of its own. */
const NO_CHECK = '// @ts-nocheck\n';

/** The service that is registered already, or else a new one. */
export function tsNodeService(): Service {
  const known = Reflect.get(process, Symbol.for('ts-node.register.instance')) as Service | undefined;
  return known ?? tsNode().register();
}

export function tsNode(): typeof import('ts-node') {
  try {
    require.resolve('ts-node');
  } catch {
    throw new Error('underway/register needs ts-node; install it with `npm install --save-dev ts-node typescript`');
  }
  return createRequire(__filename)('ts-node') as typeof import('ts-node');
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
    // A `#!` line is legal only as the first.
    const compiled = compile(NO_CHECK + rewritten.code.replace(/^#!/, '//'), file, lineOffset);
    // This puts the source back, for the sake of the files that import it.
    if (checksTypes) service.getTypeInfo(code, file, 0);
    const ours = { ...rewritten.map, mappings: `;${rewritten.map.mappings}` };
    return compiled.replace(INLINE_MAP, (theirs) => {
      const map = chainMaps(Buffer.from(theirs, 'base64').toString(), ours);
      return Buffer.from(JSON.stringify(map)).toString('base64');
    });
  };
}
