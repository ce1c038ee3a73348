import { expect } from 'chai';
import { consumer, run, tsc } from './app';

describe('a NestJS controller', () => {
  it('answers with the decorators above, below and around its route decorator', () => {
    const flags = [
      '--target',
      'es2022',
      '--module',
      'nodenext',
      '--skipLibCheck',
      '--experimentalDecorators',
      '--emitDecoratorMetadata',
    ];
    tsc(6, 'nest.ts', ...flags);
    expect(run(consumer(), process.execPath, 'nest.js')).to.equal('a:1 a:1 a:2 a:2 a:3 b:4 a:3 success');
  });
});
