// What each use of `stoppable` marks, and the refusal of what cannot be marked.
import type { CallExpression, ClassProperty, Node } from '@babel/types';
import type { Runtime } from './awaits';
import { contextOf, rewriteInPlace, rewriteMethod, type InPlace, type Method } from './functions';
import type { Imports } from './imports';
import { isPartOfRun } from './lifetimes';
import type { Source } from './source';
import { isCall, nameOf, uncast, type Path } from './tree';

const ON_FIELD = 'the field must hold an async function or command(async …), written in place; or wrap one as stoppable(async …)';

/** One mention of the import. */
export class Marker {
  constructor(
    private readonly source: Source,
    private readonly imports: Imports,
    private readonly path: Path,
  ) {}

  /** A mention that is neither a decorator nor a wrapper is left as it is, and throws if it is ever put to use. */
  rewrite(): void {
    const { path } = this;
    const call = path.key === 'callee' && isCall(path.parent!.node) ? (path.parent as Path<CallExpression>) : undefined;
    const { parent } = call ?? path;
    const isDecorator = parent!.node.type === 'Decorator';
    const option = call?.node.arguments[isDecorator ? 0 : 1];
    if (option)
      this.source.refuse(option, 'it takes no options; in a command object of your own, wrap the function as stoppable(async …)');
    if (isDecorator) this.rewriteMember(parent!);
    else if (call?.node.arguments.length) this.rewriteWrapper(call);
  }

  private readonly runtime: Runtime = (place) => {
    const { node } = this.path;
    const isHidden = place.node.type === 'ForOfStatement' && this.imports.isShadowed(node, place);
    const name = this.source.textOf(node).replace(/\s+/g, '');
    if (isHidden) this.source.refuse(place.node, `a variable hides the import \`${name}\` from this loop; rename the variable`);
    return `${name}.rewritten`;
  };

  private rewriteMember(decorator: Path): void {
    const { source } = this;
    const member = decorator.parent!;
    const { node } = member;
    const decorators = (node as Method).decorators!;
    if (decorators.some((other) => other !== decorator.node && this.isUse(other.expression)))
      source.refuse(decorator.node, 'the member is marked twice');
    if (node.type === 'ClassMethod' || node.type === 'ClassPrivateMethod') {
      this.checkAsync(node);
      rewriteMethod(source, member as Path<Method>, this.runtime, decorators.at(-1) === decorator.node);
    } else if (/^Class\w*Property$/.test(node.type)) this.rewriteField(member as Path<ClassProperty>);
    else
      source.refuse(decorator.node, 'only an async method, or a field that holds an async function or a command, can be marked');
    source.surround(this.path.node, '', '.rewritten.marker');
  }

  private rewriteField(field: Path<ClassProperty>): void {
    const { source, imports } = this;
    const { node } = field;
    const value = uncast(node.value ?? source.refuse(node.key, ON_FIELD));
    const name = nameOf(node.key, node.computed) ?? '';
    source.terminate(node);
    if (isCall(value) && imports.spells(value.callee, 'command') && !imports.isShadowed(value.callee, field))
      return this.rewriteCommand(value, field);
    if (this.isUse(value)) return;
    source.surround(value, `${this.runtime(field)}.field(`, ')');
    this.rewriteFunction(value, field, name, ON_FIELD);
  }

  private rewriteCommand(command: CallExpression, field: Path): void {
    let execute = uncast(command.arguments[0] ?? command);
    if (execute.type === 'ObjectExpression') {
      // A later spread or computed name might put another function in its place.
      const last = execute.properties.findLast(
        (each) => each.type === 'SpreadElement' || (nameOf(each.key, each.computed) ?? 'execute') === 'execute',
      );
      if (!last || last.type === 'SpreadElement' || !nameOf(last.key, last.computed))
        this.source.refuse(last ?? execute, ON_FIELD);
      execute = last.type === 'ObjectProperty' ? uncast(last.value) : last;
    }
    if (this.isUse(execute)) return;
    if (execute.type === 'ObjectMethod' || execute.type === 'FunctionExpression') {
      const use = contextOf({ node: execute }).find(({ node }) => node.type === 'ThisExpression' || node.type === 'Super');
      if (use) this.source.refuse(use.node, "`this` is not the instance in a command's function; write it as an arrow function");
    }
    this.rewriteFunction(execute, field, 'execute', ON_FIELD);
  }

  private rewriteWrapper(call: Path<CallExpression>): void {
    const [fn] = call.node.arguments;
    this.source.surround(this.path.node, '', '.rewritten.wrapper');
    const maker = isPartOfRun(call, this.imports) ? 'part' : 'fn';
    this.rewriteFunction(uncast(fn), call, '', 'the function must be written in place, as in stoppable(async () => …)', maker);
  }

  private rewriteFunction(node: Node, parent: Path, name: string, otherwise: string, maker = 'fn'): void {
    const { type } = node;
    if (type !== 'ArrowFunctionExpression' && type !== 'FunctionExpression' && type !== 'ObjectMethod')
      this.source.refuse(node, otherwise);
    this.checkAsync(node);
    rewriteInPlace(this.source, { node, parent }, this.runtime, name, maker);
  }

  private checkAsync(node: Method | InPlace): void {
    const place = 'key' in node ? node.key : node;
    if (node.generator) this.source.refuse(place, 'this is a generator, which stops at its `yield` with no marker');
    if (!node.async) this.source.refuse(place, 'this function is not async');
  }

  private isUse(node: Node): boolean {
    return this.imports.spells(isCall(node) ? node.callee : node, 'stoppable');
  }
}
