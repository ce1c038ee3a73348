import { parse, type ParserPlugin } from '@babel/parser';
import type { Node, Program } from '@babel/types';
import MagicString from 'magic-string';

type Place = { line: number; column: number };

/** Spaces and comments, or else any one character. */
const TRIVIA_OR_CHARACTER = /\s+|\/\/.*|\/\*[^]*?\*\/|[^]/y;

/** One file: its syntax tree, and the edits to its text. No edit adds or takes away a line. */
export class Source {
  readonly program: Program;
  readonly edits: MagicString;
  readonly isTypeScript: boolean;
  private readonly terminated = new Set<Node>();

  constructor(
    readonly code: string,
    readonly file: string,
  ) {
    this.isTypeScript = /\.[cm]?tsx?$/.test(file);
    this.program = this.parse();
    this.edits = new MagicString(code);
  }

  textOf(node: Node): string {
    return this.code.slice(node.start!, node.end!);
  }

  /** Where `token` next stands, outside comments, or else `limit`. No string may lie on the way. */
  find(token: string, from: number, limit = this.code.length): number {
    let at = from;
    while (at < limit && !this.code.startsWith(token, at)) {
      TRIVIA_OR_CHARACTER.lastIndex = at;
      at += TRIVIA_OR_CHARACTER.exec(this.code)![0].length;
    }
    return at;
  }

  /** Replaces the next `token`, and returns where it ended. */
  replaceToken(token: string, from: number, text: string): number {
    const start = this.find(token, from);
    this.edits.update(start, start + token.length, text);
    return start + token.length;
  }

  /** Replaces a stretch, but for its line breaks. */
  replace(start: number, end: number, text: string): void {
    this.edits.update(start, end, text + this.code.slice(start, end).replace(/.+/g, ''));
  }

  /** Of two calls for one place, the later one's text is on the inside. */
  surround(node: Node, before: string, after: string): void {
    this.edits.appendRight(node.start!, before).prependLeft(node.end!, after);
  }

  /** For a statement or field whose new last token could join up with the next line. */
  terminate(node: Node): void {
    if (this.code[node.end! - 1] === ';' || this.terminated.has(node)) return;
    this.terminated.add(node);
    this.surround(node, '', ';');
  }

  refuse(node: Node, problem: string): never {
    throw this.errorAt(node.loc!.start, problem);
  }

  private errorAt({ line, column }: Place, problem: string): Error {
    return new SyntaxError(`${this.file}:${line}:${column + 1}: @stoppable: ${problem}`);
  }

  /** Neither grammar of decorators holds the other. What the parser can get past is for the app's compiler to judge. */
  private parse(): Program {
    const language: ParserPlugin[] = !this.isTypeScript
      ? ['flow', 'jsx']
      : this.file.endsWith('x')
        ? ['typescript', 'jsx']
        : ['typescript'];
    const failures: (Error & { loc?: Place; pos: number })[] = [];
    for (const decorators of ['decorators-legacy', 'decorators'] as const) {
      const plugins: ParserPlugin[] = [
        ...language,
        decorators,
        'decoratorAutoAccessors',
        'deferredImportEvaluation',
        'sourcePhaseImports',
      ];
      try {
        return parse(this.code, { sourceType: 'module', plugins, errorRecovery: true, attachComment: false }).program;
      } catch (error) {
        failures.push(error as (typeof failures)[number]);
      }
    }
    const [furthest] = failures.sort((one, other) => other.pos - one.pos);
    throw furthest.loc ? this.errorAt(furthest.loc, `the file cannot be parsed: ${furthest.message}`) : furthest;
  }
}
