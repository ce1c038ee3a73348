import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tsc } from './app';

const common = ['--strict', '--target', 'es2022', '--lib', 'es2022,dom', '--pretty', 'false'];
const settings = {
  'legacy decorators and require': [...common, '--module', 'nodenext', '--experimentalDecorators'],
  'standard decorators and import': [...common, '--module', 'preserve', '--moduleResolution', 'bundler'],
};

for (const version of [5, 6, 7]) {
  for (const [setting, flags] of Object.entries(settings)) {
    describe(`the types, under TypeScript ${version} with ${setting}`, () => {
      it('hold', () => void tsc(version, 'types/api.ts', '--noEmit', ...flags));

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
        let errors = [];
        try {
          tsc(version, 'types/mistakes.ts', '--noEmit', ...flags);
        } catch ({ message }) {
          errors = message.split(/^types\/mistakes.ts/m);
        }
        readFileSync(join(__dirname, 'consumer/types/mistakes.ts'), 'utf8')
          .split('\n')
          .forEach((line, index) => {
            const [, words] = line.match(/@.*\/\/ (.*)/) ?? [];
            const error = errors.filter((text) => text.startsWith(`(${index + 1},`)).join();
            if (words) expect(error, line).to.include(words);
          });
      });
    });
  }
}
