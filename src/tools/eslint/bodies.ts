import type { TSESTree } from '@typescript-eslint/utils';
import { DECORATORS, decoratorsOf, listedUses, type Use } from './decorators';
import { calledExport } from './origins';
import { callerOf, withMobxWrapper } from './promises';
import {
  dressed,
  functionAround,
  keyName,
  parametersOf,
  readsOf,
  userOf,
  type FunctionNode,
  type Node,
  type Source,
} from './syntax';

/** A function that the toolkit runs. */
export interface Body {
  readonly source: Source;
  readonly fn: FunctionNode;
  /** The topmost or outermost first. */
  readonly uses: readonly Use[];
  /** The names of those. */
  readonly marks: ReadonlySet<string>;
  /** The class member or variable that holds it. */
  readonly holder: Node;
  /** Whether the holder is a decorated member, whose calls count for its instance. */
  readonly isMember: boolean;
  /** The parameter in which it is given its run tracker. */
  readonly tracker?: Node;
}

/** What else takes a body: which argument that is, and which of the body's parameters is the tracker. */
const MODELS: Record<string, { argument: number; tracker?: number } | undefined> = {
  command: { argument: 0 },
  createLoader: { argument: 0, tracker: 1 },
  poll: { argument: 0, tracker: 0 },
  resource: { argument: 1, tracker: 1 },
};

function withUses(body: Body, more: Use[]): Body {
  const uses = [...more, ...body.uses];
  return { ...body, uses, marks: new Set(uses.map(({ name }) => name)) };
}

/** The name of the method that is the body of a command object in this place. */
function commandMethodAt(source: Source, holder: Node): string {
  const given = decoratorsOf(source, holder).flatMap(({ options }) =>
    options?.type === 'ObjectExpression' ? options.properties : [],
  );
  for (const option of given) {
    if (option.type === 'Property' && keyName(option.key, option.computed) === 'property') return keyName(option.value, true);
  }
  return 'execute';
}

/** Goes outwards from a value that is or wraps the body, and gathers what is put on it. */
function gather(body: Body, value: Node): Body {
  const { source, fn } = body;
  const node = withMobxWrapper(source, value);
  const user = node.parent!;
  if (user.type === 'Property' && keyName(user.key, user.computed) === commandMethodAt(source, userOf(user.parent))) {
    return gather(body, user.parent);
  }
  const wrapper = calledExport(source, user);
  const model = MODELS[wrapper];
  if ((model || DECORATORS.has(wrapper)) && (user as TSESTree.CallExpression).arguments[model?.argument ?? 0] === dressed(node)) {
    const use = { name: wrapper, node: user, options: (user as TSESTree.CallExpression).arguments[(model?.argument ?? 0) + 1] };
    return gather({ ...withUses(body, [use]), tracker: body.tracker ?? parametersOf(fn)[model?.tracker ?? -1] }, user);
  }
  const listed = user.type === 'CallExpression' && user.arguments[0] === node && listedUses(source, user.callee, user);
  if (listed) return gather(withUses(body, listed), user);
  const decorators = decoratorsOf(source, user);
  const here = { ...withUses(body, decorators), holder: user, isMember: decorators.length > 0 };
  // A function with a name may be wrapped where that name is used.
  const elsewhere = readsOf(source, node).filter((read) => read.parent?.type !== 'VariableDeclarator');
  return elsewhere.map((read) => gather(here, read)).find((each) => each.marks.size > here.marks.size) ?? here;
}

/** The function that runs this node, itself or through callbacks whose time is known. It may have none of our decorators. */
export function anyBodyAround(source: Source, node: Node): Body | undefined {
  const fn = functionAround(node);
  if (!fn) return undefined;
  const body = gather({ source, fn, marks: new Set(), uses: [], holder: fn, isMember: false }, fn);
  return body.marks.size || !callerOf(source, fn) ? body : anyBodyAround(source, fn);
}

/** The same, if the toolkit runs that function. */
export function bodyAround(source: Source, node: Node): Body | undefined {
  const body = anyBodyAround(source, node);
  return body?.marks.size ? body : undefined;
}

/** Whether the toolkit itself resumes the body at this pause, and so stops it there when it is cancelled. */
export function isDriven({ fn, marks }: Body, pause: Node): boolean {
  return functionAround(pause) === fn && (pause.type === 'YieldExpression' || marks.has('stoppable'));
}
