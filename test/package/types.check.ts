import { tsc } from './app';

describe('the types', () => {
  const common = ['--noEmit', '--strict', '--target', 'es2022', '--lib', 'es2022,dom'];

  for (const version of [5, 6, 7]) {
    it(`hold under TypeScript ${version}, with legacy decorators and require`, () => {
      tsc(version, 'types/api.ts', ...common, '--module', 'nodenext', '--experimentalDecorators');
    });

    it(`hold under TypeScript ${version}, with standard decorators and import`, () => {
      tsc(version, 'types/api.ts', ...common, '--module', 'preserve', '--moduleResolution', 'bundler');
    });
  }
});
