import { expect } from 'chai';
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { examples as all, pages, root, textOf } from './examples';

describe('the manual @once', function () {
  this.timeout(120_000);

  it('has examples that type-check against the real exports', () => {
    const examples = new Map(all.filter(({ app }) => !app).map(({ file, code }) => [resolve(root, 'docs', file), code]));
    const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
    const options = {
      ...ts.parseJsonConfigFileContent(config, ts.sys, root).options,
      module: ts.ModuleKind.Preserve,
      types: ['node', 'mocha'],
    };
    const host = ts.createCompilerHost(options);
    host.readFile = (file) => examples.get(resolve(file)) ?? ts.sys.readFile(file);
    const program = ts.createProgram([...examples.keys(), join(__dirname, 'surroundings.d.ts')], options, host);

    expect(examples.size).to.be.above(15);
    expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).to.equal('');
  });

  it('has every export in its reference', () => {
    const entries = ['index', 'core', 'react/index', 'devtools/index', 'load/index'].map((entry) => textOf(`src/${entry}.ts`));
    const names = entries.join().match(/(?<=export (type )?{[^}]*)\b(?!type\b)\w+/g);
    expect(names).to.have.length.above(70);
    expect(names.filter((name) => !new RegExp(`\`[^\`\n]*\\b${name}\\b`).test(textOf('docs/reference.md')))).to.eql([]);
  });

  it('has links that lead somewhere', () => {
    for (const page of pages) {
      for (const [link, path, anchor] of textOf(page).matchAll(/\]\(([^)#]*)(?:#([^)]+))?\)/g)) {
        const target = path ? resolve(root, dirname(page), path) : page;
        expect(existsSync(resolve(root, target)), `${page}: ${link}`).to.equal(true);
        if (!anchor) continue;
        const anchors = textOf(target)
          .match(/(?<=^#+ ).*/gm)
          .map((title) =>
            title
              .toLowerCase()
              .replace(/[^\w -]/g, '')
              .replaceAll(' ', '-'),
          );
        expect(anchors, `${page}: ${link}`).to.include(anchor);
      }
    }
  });
});
