import { expect } from 'chai';
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import ts from 'typescript';
import underway from 'underway/eslint';
import { lint } from '../eslint/lint';
import { examples as all, pages, root, textOf } from './examples';
import { typeErrorsOf } from './type-errors';

describe('the manual @once', function () {
  this.timeout(120_000);

  it('has examples that type-check against the real exports', () => {
    const examples = all.filter(({ app }) => !app);
    expect(examples.length).to.be.above(15);
    expect(typeErrorsOf(examples)).to.equal('');
  });

  it('has examples that pass the lint rules, but for those marked as wrong', () => {
    for (const { file, code } of all) {
      const [, rule] = code.match(/^\/\/ Wrong: ([\w-]+)/) ?? [];
      const reported = lint(code, { file }).map(({ ruleId, message }) => ruleId ?? message);
      expect([...new Set(reported)], `${file}:\n${code}`).to.eql(rule ? [`underway/${rule}`] : []);
    }
  });

  it('calls trackFields in each class with a decorated field, since a new project defines its fields', () => {
    const isDecoratedField = (member) =>
      ts.isPropertyDeclaration(member) && ts.getDecorators(member) && !ts.isAutoAccessorPropertyDeclaration(member);
    const classes = all
      .flatMap(({ file, code }) => ts.createSourceFile(file, code, ts.ScriptTarget.Latest, true).statements)
      .filter((node) => ts.isClassDeclaration(node) && node.members.some(isDecoratedField));
    expect(classes).to.have.length.above(3);
    const untracked = classes.filter((node) => !node.getText().includes('trackFields(this)'));
    expect(untracked.map((node) => `${node.getSourceFile().fileName}: ${node.name.text}`)).to.eql([]);
  });

  it('has a wrong example for each lint rule', () => {
    expect(textOf('docs/lint-rules.md').match(/(?<=^\/\/ Wrong: )[\w-]+/gm)).to.have.members(Object.keys(underway.rules));
  });

  it('has every export in its reference', () => {
    const entries = [
      'index',
      'core',
      'frameworks/react/index',
      'optional/devtools/index',
      'optional/load/index',
      'optional/testing/index',
    ].map((entry) => textOf(`src/${entry}.ts`));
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
