// What an editor shows for the installed package. "Hovers" in docs/internals.md says how to write the comments.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { lint } from '../eslint/lint';
import { consumer, root } from './app';
import { Editor } from './editor';

const entries = ['', '/core', '/angular', '/react', '/testing', '/devtools', '/load'].map((path) => `underway${path}`);

/** What the examples take for granted, beside the manual's `api`, `toast` and `page`. */
const surroundings = `${readFileSync(join(root, 'test/docs/surroundings.d.ts'), 'utf8')}
  declare class LibraryVm {
    search(text: string): Promise<Book[]>;
    load(id: number): Promise<Book>;
    save(book: Book): Promise<void>;
  }
  declare const vm: LibraryVm;`;

describe('the hovers', () => {
  let editor;
  /** Each export of each entry, with `imported`, its hover in an import list. */
  let exported;
  /** The same, each name once. */
  let distinct;
  let values;
  let examples;

  function exportsOf(entry, file) {
    const { checker } = editor;
    const module = checker.getSymbolAtLocation(editor.parse(file).statements[0].moduleSpecifier);
    return checker.getExportsOfModule(module).map((alias) => {
      const { flags } = checker.getAliasedSymbol(alias);
      return { entry, name: alias.name, isValue: !!(flags & ts.SymbolFlags.Value), isType: !!(flags & ts.SymbolFlags.Type) };
    });
  }

  /** The code in a hover: its `@example`, and the class members in a quoted code block. */
  function codeIn({ text, tags }) {
    const members = text.match(/^>```ts\n([^]*?)^>```$/m)?.[1].replace(/^> ?/gm, '');
    return [...tags.map((tag) => tag.text), ...(members ? [`class Example {\n${members}}`] : [])];
  }

  /** Adds the imports that an editor offers after a paste. */
  function withImports(code) {
    const others = [
      { name: 'makeAutoObservable', entry: 'mobx' },
      { name: 'ReactNode', entry: 'react' },
    ];
    const used = [...distinct, ...others].filter(({ name }) => new RegExp(`\\b${name}\\b`).test(code));
    return used.map(({ name, entry }) => `import { ${name} } from '${entry}';\n`).join('') + code;
  }

  /** The symbol that an export's name stands for. */
  function symbolOf({ file }) {
    const [specifier] = editor.parse(file).statements[0].importClause.namedBindings.elements;
    return editor.checker.getAliasedSymbol(editor.checker.getSymbolAtLocation(specifier.name));
  }

  /** The public members that the package declares for an exported type, in each branch of a union. */
  function membersOf(item) {
    const { checker } = editor;
    const type = checker.getDeclaredTypeOfSymbol(symbolOf(item));
    return (type.isUnion() ? type.types : [type])
      .flatMap((branch) => checker.getPropertiesOfType(branch))
      .filter(({ name }) => !/^(#|__@)/.test(name))
      .filter(({ declarations }) => declarations.some((node) => node.getSourceFile().fileName.includes('/underway/dist/')))
      .map((member) => ({
        name: `${item.name}.${member.name}`,
        text: ts.displayPartsToString(member.getDocumentationComment(checker)),
        isOptional: !!(member.flags & ts.SymbolFlags.Optional),
      }));
  }

  before(() => {
    editor = new Editor(consumer());
    editor.write('hover-surroundings.d.ts', surroundings);
    const files = entries.map((entry, index) => editor.write(`hover-entry-${index}.ts`, `import '${entry}';`));
    exported = entries.flatMap((entry, index) => exportsOf(entry, files[index]));
    for (const [index, item] of exported.entries())
      item.file = editor.write(`hover-import-${index}.ts`, `import { ${item.name} } from '${item.entry}';`);
    for (const item of exported) [item.imported] = editor.hoversOf(item.file, item.name);
    distinct = exported.filter((item) => item === exported.find(({ name }) => name === item.name));
    values = distinct.filter(({ isValue }) => isValue);
    examples = values.flatMap((item) =>
      codeIn(item.imported).map((bare, index) => {
        const code = withImports(bare);
        return { ...item, code, file: editor.write(`hover-${item.name}-example-${index}.tsx`, code) };
      }),
    );
  });

  it('give each function, decorator and class a summary, one trap and one example', () => {
    expect(values).to.have.length.above(60);
    for (const { entry, name, imported } of exported.filter(({ isValue }) => isValue)) {
      const where = `${name} of ${entry}`;
      expect(imported.text, where).to.match(/^[^>]+\.\n\nWatch out: (.+\n)*.+\.(\n\n>```ts\n(>.*\n)+>```)?$/);
      // A decorator that was taken for a tag shows here.
      expect(
        imported.tags.map((tag) => tag.name),
        where,
      ).to.eql(['example']);
      expect(imported.tags[0].text, where).to.include(name);
    }
  });

  it('show each decorator on a member', () => {
    const decorators = values.filter(({ name }) => readFileSync(join(root, 'docs/reference.md'), 'utf8').includes(`\`@${name}`));
    expect(decorators).to.have.length.above(15);
    for (const { name, imported } of decorators) expect(imported.text, name).to.include(`\n>@${name}(`);
  });

  it('have examples that compile', () => {
    for (const { file, code } of examples) expect(editor.errorsOf(file), code).to.eql([]);
  });

  it('have examples that pass the lint rules', () => {
    for (const { code } of examples)
      expect(
        lint(code, { file: 'example.tsx' }).map(({ message }) => message),
        code,
      ).to.eql([]);
  });

  it('are the same at a use as in the import list', () => {
    const uses = (name) => `import { ${name} } from 'underway';
      import * as underway from 'underway';
      class Vm {
        @${name} async bare() {}
        @${name}() async empty() {}
        @${name}({ misspelt: true }) async wrong() {}
        @underway.${name}() async qualified() {}
      }`;
    const decorators = values.filter(({ name, imported }) => imported.text.includes(`>@${name}(`));
    const files = decorators.map((item) => ({ ...item, file: editor.write(`hover-${item.name}-uses.ts`, uses(item.name)) }));
    for (const { name, file, imported } of [...files, ...examples])
      for (const hover of editor.hoversOf(file, name)) expect(hover, file).to.eql(imported);
  });

  // An editor prefers the comment of the overload that a call resolves to, and then that of the first overload.
  it('are hidden by the comment of no overload', () => {
    const { checker } = editor;
    for (const item of values) {
      for (const signature of checker.getTypeOfSymbol(symbolOf(item)).getCallSignatures()) {
        const text = ts.displayPartsToString(signature.getDocumentationComment(checker));
        expect(text, item.name).to.be.oneOf(['', item.imported.text]);
      }
    }
  });

  it('give each type and each of its members a summary', () => {
    const types = distinct.filter(({ isType }) => isType);
    const all = types.flatMap((item) => [{ name: item.name, text: item.imported.text }, ...membersOf(item)]);
    expect(all).to.have.length.above(300);
    expect(all.filter(({ text }) => !text || text.includes('Matches nothing')).map(({ name }) => name)).to.eql([]);
  });

  it('give the default of each option that can be left out', () => {
    const options = distinct.filter(({ name }) => name.endsWith('Options')).flatMap(membersOf);
    expect(options).to.have.length.above(100);
    expect(options.filter(({ text, isOptional }) => isOptional && !text.includes('Default')).map(({ name }) => name)).to.eql([]);
  });
});
