// Derives declarations that TypeScript 4.9 to 5.3 can read. Newer compilers never see them.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';

const context = (kind) => `<This, V> = { kind: '${kind}'; access: { get(object: This): V } }`;

/** In the place of built-in types that some of those compilers lack. */
const STAND_INS = {
  NoInfer: '<T> = [T][T extends any ? 0 : never]',
  WeakKey: ' = object',
  ClassMethodDecoratorContext: context('method'),
  ClassFieldDecoratorContext: context('field'),
  ClassAccessorDecoratorContext: context('accessor'),
  ClassAccessorDecoratorTarget: '<This, V> = { get(this: This): V }',
};

const nameOf = (node) => (ts.isTypeReferenceNode(node) ? node.typeName.getText() : undefined);

/** The stand-in for `NoInfer` blocks inference only right around a type parameter, so each one inside gets its own. */
function needsBlocking(node) {
  const declares = ({ typeParameters }) => typeParameters?.some(({ name }) => name.text === nameOf(node));
  return ts.findAncestor(node.parent.parent, (each) => nameOf(each) === 'NoInfer') && ts.findAncestor(node, declares);
}

function downlevel(text) {
  const used = new Set();
  const edits = [];
  ts.forEachChild(ts.createSourceFile('file.d.ts', text, ts.ScriptTarget.Latest, true), function visit(node) {
    used.add(nameOf(node));
    if (node.kind === ts.SyntaxKind.ConstKeyword && ts.isTypeParameterDeclaration(node.parent)) edits.push([node, '']);
    if (nameOf(node) && needsBlocking(node)) edits.push([node, `NoInfer<${nameOf(node)}>`]);
    ts.forEachChild(node, visit);
  });

  const readable = edits.reduceRight((rest, [node, put]) => rest.slice(0, node.getStart()) + put + rest.slice(node.end), text);
  const standIns = Object.entries(STAND_INS).filter(([name]) => used.has(name));
  // Without `export {}`, a declaration file exports all that it declares.
  return standIns.length
    ? `${readable}${standIns.map(([name, type]) => `type ${name}${type};\n`).join('')}export {};\n`
    : readable;
}

export function deriveOldTypes(from, to) {
  for (const file of readdirSync(from, { recursive: true }).filter((name) => name.endsWith('.d.ts'))) {
    mkdirSync(dirname(join(to, file)), { recursive: true });
    writeFileSync(join(to, file), downlevel(readFileSync(join(from, file), 'utf8')));
  }
}
