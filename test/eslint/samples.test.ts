import { expect } from 'chai';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root, textOf } from '../docs/examples';
import { lint } from './lint';

describe('the samples and the demo @once', () => {
  it('pass the lint rules', () => {
    const files = readdirSync(join(root, 'samples'), { recursive: true }).filter((file) => /\.tsx?$/.test(file));
    const reports = files.flatMap((file) =>
      lint(textOf(`samples/${file}`), { file }).map(({ line, message }) => `${file}:${line} ${message}`),
    );
    expect(files).to.have.length.above(20);
    expect(reports).to.eql([]);
  });
});
