import { expect } from 'chai';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { consumer, tsc } from './app';

const common = ['--strict', '--target', 'es2022', '--lib', 'es2022,dom', '--pretty', 'false'];
const current = {
  'legacy decorators and require': [...common, '--module', 'nodenext', '--experimentalDecorators'],
  'standard decorators and import': [...common, '--module', 'preserve', '--moduleResolution', 'bundler'],
};
// It would load all of @types, some of which it cannot read.
const legacy = [...common, '--experimentalDecorators', '--typeRoots', 'none'];
const old = {
  typesVersions: [...legacy, '--skipLibCheck', '--module', 'commonjs'],
  'the exports map': [...legacy, '--skipLibCheck', '--module', 'nodenext'],
};

/** Each error of a file, from its place on. */
function errorsOf(version, file, flags) {
  try {
    tsc(version, `types/${file}`, '--noEmit', ...flags);
    return [];
  } catch ({ message }) {
    return message
      .trim()
      .split(/\n(?=\S)/)
      .slice(1);
  }
}

/** The lines of a file that end in a comment, each with the comment and the errors there. */
function refusalsOf(version, file, flags) {
  const errors = errorsOf(version, file, flags);
  return readFileSync(join(__dirname, 'consumer/types', file), 'utf8')
    .split('\n')
    .map((line, index) => ({
      line,
      words: line.match(/\S.* \/\/ (.*)/)?.[1],
      error: errors.filter((text) => text.startsWith(`types/${file}(${index + 1},`)).join('\n'),
    }))
    .filter(({ words }) => words);
}

for (const version of [49, 5, 6, 7]) {
  for (const [setting, flags] of Object.entries(version === 49 ? old : current)) {
    describe(`the types, under TypeScript ${[...String(version)].join('.')} with ${setting}`, () => {
      it('hold', () => void tsc(version, 'types/api.ts', 'types/commands.ts', 'types/options.ts', '--noEmit', ...flags));

      it('can be named in declarations', () => {
        tsc(
          version,
          'types/library.ts',
          '--declaration',
          '--emitDeclarationOnly',
          '--outDir',
          'declared',
          '--rootDir',
          'types',
          ...flags,
        );
      });

      it("name a mistake in the toolkit's own words", () => {
        for (const { line, words, error } of refusalsOf(version, 'mistakes.ts', flags)) expect(error, line).to.include(words);
      });

      it('refuse a wrong name in one sentence, after the two lines of any overloaded call', () => {
        for (const { line, error } of refusalsOf(version, 'names.ts', flags)) {
          expect(error.split('\n'), line).to.have.length(3);
          expect(error, line).to.include('check the spelling, or pass a private member itself');
        }
      });
    });
  }
}

describe('the types for old compilers', () => {
  // With skipLibCheck, such a type would become `any` in silence. It needs a stand-in in .ci/old-types.mjs.
  it('name no built-in type that TypeScript 4.9 lacks', () => {
    const errors = errorsOf(49, 'api.ts', [...legacy, '--module', 'commonjs']);
    expect(errors.filter((error) => /underway.*(Cannot find|does not exist)/.test(error))).to.eql([]);
  });
});

describe('the types of underway/jest', () => {
  it('are found by import and require, from TypeScript 4.9 on', () => {
    const code = `import { createTransformer } from 'underway/jest';
      createTransformer({ use: ['@swc/jest', {}] });
      // @ts-expect-error no transformer
      createTransformer({});`;
    for (const file of ['transformer.mts', 'transformer.cts']) writeFileSync(join(consumer(), file), code);
    for (const version of [49, 6])
      tsc(version, 'transformer.mts', 'transformer.cts', '--noEmit', ...legacy, '--module', 'nodenext');
  });
});
