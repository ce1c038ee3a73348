import type { TSESLint, TSESTree } from '@typescript-eslint/utils';
import type { Body } from './bodies';
import { trackerPart } from './guards';
import { moduleOf, TOOLKIT } from './origins';
import { onlyReports } from './skipping';
import { contains, isPropertyName, keyName, nodesIn, variableOf, type FunctionNode, type Node, type Source } from './syntax';

type Fix = TSESLint.RuleFix;

/** The changes of one suggestion to one place in a file. It imports what they need, once. */
export class FileEdits {
  protected readonly fixes: Fix[] = [];
  /** The ends of new blocks, which come after all else at their place. */
  protected readonly closings: Fix[] = [];
  private readonly imports = new Map<string, string>();
  /** Whether an export is needed in a file that does not show which of the toolkit's entries the app uses. */
  private lacksEntry = false;

  constructor(
    private readonly source: Source,
    private readonly place: Node,
  ) {}

  replace([start, end]: readonly [number, number], text: string): void {
    this.fixes.push({ range: [start, end], text });
  }

  insert(at: number, text: string): void {
    this.replace([at, at], text);
  }

  /** A name that means nothing yet, anywhere in the place. */
  freeName(wanted: string, except?: Node): string {
    const { source, place } = this;
    const others = nodesIn(source, place).filter((node) => node.type === 'Identifier' && !contains(except, node));
    const taken = new Set(others.filter((node) => !isPropertyName(node)).map((node) => keyName(node, false)));
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = wanted + count;
    return name;
  }

  /** How to refer to an export of the toolkit, which is imported if need be. */
  imported(name: string): string {
    const { source, place } = this;
    const declarations = source.ast.body.filter(
      (node): node is TSESTree.ImportDeclaration =>
        node.type === 'ImportDeclaration' && node.importKind !== 'type' && TOOLKIT.test(node.source.value),
    );
    const specifiers = declarations.flatMap((each) => each.specifiers);
    for (const each of specifiers) {
      if (each.type !== 'ImportSpecifier') return `${each.local.name}.${name}`;
      if (keyName(each.imported, false) === name) return each.local.name;
    }
    if (!specifiers.length) {
      const calls = nodesIn(source, source.ast).filter(({ type }) => type === 'CallExpression');
      const entry = calls.map(moduleOf).find((each) => TOOLKIT.test(each));
      this.lacksEntry ||= !entry;
      return `require('${entry}').${name}`;
    }
    if (!this.imports.has(name)) {
      const local = this.freeName(variableOf(source, name, place) ? `${name}OfUnderway` : name);
      this.imports.set(name, local);
      this.insert(specifiers[0].range[0], local === name ? `${name}, ` : `${name} as ${local}, `);
    }
    return this.imports.get(name)!;
  }

  /** The changes as one suggestion, or none if they cannot be made. */
  suggestions<Id extends string>(messageId: Id): TSESLint.SuggestionReportDescriptor<Id>[] {
    return this.lacksEntry ? [] : [{ messageId, fix: () => [...this.fixes, ...this.closings] }];
  }
}

/** The changes of one suggestion to one body. It declares what they need, once. */
export class Edits extends FileEdits {
  private declared: string | undefined;

  constructor(private readonly body: Body) {
    super(body.source, body.fn);
  }

  /** Takes out a statement, with the space before it. */
  remove(statement: Node): void {
    this.replace([this.body.source.getTokenBefore(statement, { includeComments: true })!.range[1], statement.range[1]], '');
  }

  /** Makes a statement the first of a block, or of a function. */
  prepend(block: FunctionNode['body'], statement: string): void {
    const { source } = this.body;
    if (block.type !== 'BlockStatement') {
      const arrow = source.getTokenBefore(block, ({ value }) => value === '=>')!;
      const [, end] = block.parent.range;
      this.fixes.unshift({ range: [arrow.range[1], source.getTokenAfter(arrow)!.range[0]], text: ` { ${statement} return ` });
      this.closings.push({ range: [end, end], text: '; }' });
      return;
    }
    const space = /^\s*/.exec(source.text.slice(block.range[0] + 1))![0].replace(/^\s*?(?=\r?\n[^\n]*$)/, '');
    this.fixes.unshift({ range: [block.range[0] + 1, block.range[0] + 1], text: space + statement });
  }

  /** The name of the run tracker at a node. If it has none, the body's first statement gives it one. */
  tracker(at: Node): string {
    const { source, fn } = this.body;
    const statements = fn.body.type === 'BlockStatement' ? fn.body.body : [];
    const variables = statements.flatMap((each) => (each.type === 'VariableDeclaration' ? each.declarations : []));
    for (const name of [...fn.params, ...variables.filter(({ range }) => range[1] <= at.range[0]).map(({ id }) => id)]) {
      if (name.type !== 'Identifier') continue;
      if (variableOf(source, name.name, at)?.identifiers[0] === name && trackerPart(this.body, name) === '') return name.name;
    }
    if (!this.declared)
      this.prepend(fn.body, `const ${(this.declared = this.freeName('run'))} = ${this.imported('currentRun')}();`);
    return this.declared;
  }

  /** Passes a promise through the run's guard. */
  guard(promise: Node): void {
    const [start, end] = promise.range;
    const isTight = /\w/.test(this.body.source.text[start - 1]);
    this.insert(start, `${isTight ? ' ' : ''}${this.tracker(promise)}.guard(`);
    this.insert(end, ')');
  }

  /** Has a `catch` begin by throwing a cancellation on, unless it may undo something. `test` is given the name of the error. */
  rethrow(
    handler: TSESTree.CatchClause | FunctionNode,
    test = (error: string) => `${this.imported('isCancelled')}(${error})`,
  ): boolean {
    const { source } = this.body;
    const parameter = handler.type === 'CatchClause' ? handler.param : handler.params[0];
    if ((parameter && parameter.type !== 'Identifier') || !onlyReports(this.body, handler)) return false;
    const error = parameter?.name ?? this.freeName('error');
    if (!parameter && handler.type === 'CatchClause') this.insert(handler.body.range[0], `(${error}) `);
    else if (!parameter) this.insert(source.getFirstToken(handler, ({ value }) => value === '(')!.range[1], error);
    this.prepend(handler.body, `if (${test(error)}) throw ${error};`);
    return true;
  }

  /** The suggestion that `edit` makes, unless it returns false. */
  static suggest<Id extends string>(
    body: Body,
    messageId: Id,
    edit: (edits: Edits) => boolean,
  ): TSESLint.SuggestionReportDescriptor<Id>[] {
    const edits = new Edits(body);
    return edit(edits) ? edits.suggestions(messageId) : [];
  }
}
