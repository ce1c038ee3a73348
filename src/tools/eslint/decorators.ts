// Which of the toolkit's decorators stand on a member, also inside the app's own decorators.
import type { TSESTree } from '@typescript-eslint/utils';
import { calledExport, exportOf, valueOf } from './origins';
import { isFunction, keyName, nodesIn, resultsOf, type Node, type Source } from './syntax';

/** One of the toolkit's decorators or wrappers, where it is put on a function. */
export interface Use {
  /** The name that it is exported under. */
  readonly name: string;
  readonly node: Node;
  readonly options?: Node;
  /** Whether only the settings tell of it, so that its options are unknown. */
  readonly isListed?: boolean;
}

/** What one decorator is made of. */
interface Contents {
  readonly uses: Use[];
  readonly mayHaveMore?: boolean;
}

export const DECORATORS = new Set(
  `batch cache coalesce debounce dropWhileBusy jitter latestOnly limit mustFinish optimistic queueLatest rateLimit retry
  stoppable throttle timeout trackAsync trackAsyncNested`.split(/\s+/),
);

const BRANCHES = /^(IfStatement|SwitchStatement|ConditionalExpression|LogicalExpression)$/;

/** For each file that is being linted: what the settings say that the app's decorators contain. */
export const listedDecorators = new WeakMap<Source, ReadonlyMap<string, readonly string[]>>();

/** What the settings say of the decorator or wrapper that `callee` names, here or where it is exported. */
export function listedUses(source: Source, callee: Node, node: Node): Use[] | undefined {
  const listed = listedDecorators.get(source);
  const names = listed?.get(keyName(callee, false)) ?? listed?.get(exportOf(source, callee, /./));
  return names?.map((name) => ({ name, node, isListed: true }));
}

/** Follows variables and functions of the file. `node` is the decorator as it is written on the member. */
function contentsOf(source: Source, node: Node, expression: Node = node, seen: Node[] = []): Contents {
  const value = valueOf(source, expression);
  const call = value.type === 'CallExpression' ? value : undefined;
  const callee = call?.callee ?? expression;
  const name = exportOf(source, callee);
  if (DECORATORS.has(name)) return { uses: [{ name, node, options: call?.arguments[0] }] };
  const listed = listedUses(source, expression, node) ?? listedUses(source, callee, node);
  if (listed) return { uses: listed };

  const maker = valueOf(source, callee);
  if (exportOf(source, callee, /^mobx$/) || calledExport(source, maker) === 'definePolicy') return { uses: [] };
  const parts = nodesIn(source, isFunction(maker) ? maker : value);
  if (seen.includes(value) || parts.some(({ type }) => BRANCHES.test(type))) return { uses: [], mayHaveMore: true };
  const [made] = call && isFunction(maker) ? resultsOf(source, maker) : [];
  if (made) return contentsOf(source, node, made, [...seen, value]);
  // It is put together in some way of the app's own, as by `compose(trackAsync(), latestOnly())`.
  const ours = parts.filter((part) => DECORATORS.has(calledExport(source, part)));
  return { uses: ours.flatMap((part) => contentsOf(source, node, part).uses), mayHaveMore: true };
}

function contentsOn(source: Source, holder: Node): Contents[] {
  const isMember = /^(MethodDefinition|PropertyDefinition|AccessorProperty)$/.test(holder.type);
  const decorators = (isMember && (holder as TSESTree.PropertyDefinition).decorators) || [];
  return decorators.map(({ expression }) => contentsOf(source, expression));
}

/** From top to bottom. */
export function decoratorsOf(source: Source, holder: Node): Use[] {
  return contentsOn(source, holder).flatMap(({ uses }) => uses);
}

/** Whether a member has one of the toolkit's decorators, or an unknown decorator that may contain it. */
export function mayHave(source: Source, holder: Node, name: string): boolean {
  return contentsOn(source, holder).some(({ uses, mayHaveMore }) => mayHaveMore || uses.some((use) => use.name === name));
}
