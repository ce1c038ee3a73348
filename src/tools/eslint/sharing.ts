// Which objects outlive a call, so that the user may see a write to them. There are no types to go by, only names.
import type { Body } from './bodies';
import { memberOf } from './members';
import { originOf } from './origins';
import { contains, dressed, isFunction, lastName, receiverOf, resultsOf, userOf } from './syntax';
import type { Call, Node, Source } from './syntax';

/** Names of methods that surely return a part of their object. */
const GETTERS = /^#?(get|find)[A-Z]/;
/** Methods that return a new list of the same items. */
const LIST_COPIERS = /^(concat|filter|slice|toReversed|toSorted|toSpliced|values)$/;
/** First words of methods that are taken to return a new object. */
const MAKERS = new Set(
  `acquire begin build clone convert copy create decode entries flat format from keys make map match new normalize open parse
  reduce serialize show snapshot split start to transform`.split(/\s+/),
);

export function isLogging(source: Source, callee: Node): boolean {
  const { root, path } = originOf(source, callee);
  return [lastName(root), ...path].some((name) => /^[#_]?(console|log|logger)$/.test(name));
}

/** Whether this is the `hide` of `hide()`, or the `timer.end` of `timer.end()`, which end something that the call has begun. */
function endsSomething(node: Node, path: readonly string[]): boolean {
  const call = userOf(node);
  return call.type === 'CallExpression' && call.callee === dressed(node) && (!path.length || !call.arguments.length);
}

/** Whether a value is reached through `this` or a parameter. What a method of those returns is, unless it is plainly new. */
export function isShared(body: Body, start: Node): boolean {
  const { source, fn, tracker } = body;
  // Methods can call each other, and variables can name each other.
  const seen = new Set<Node>();

  function reaches(node: Node): boolean {
    const { root, path } = originOf(source, node);
    if (seen.has(root)) return false;
    seen.add(root);
    if (root.type === 'ThisExpression' || root.type === 'Super') return true;
    if (root.type === 'CallExpression') return gives(root, node, path);
    if (root.type === 'LogicalExpression') return reaches(root.right) || (root.operator !== '&&' && reaches(root.left));
    if (root.type === 'ConditionalExpression') return reaches(root.consequent) || reaches(root.alternate);
    const { parent } = root;
    return root !== tracker && isFunction(parent) && contains(parent, fn) && parent.params.some((each) => each === root);
  }

  /** `node` is the part of the call's result that is asked about, and `path` leads to it. */
  function gives(call: Call, node: Node, path: readonly string[]): boolean {
    const member = memberOf(body, call.callee);
    const method = member && 'value' in member && (member.value as Node | null);
    if (method && isFunction(method)) return !method.async && resultsOf(source, method).some(reaches);

    const name = lastName(call.callee);
    const receiver = receiverOf(call);
    if (!receiver) return /^find/.test(name) && call.arguments.slice(0, 1).some(reaches);
    if (GETTERS.test(name)) return reaches(receiver);
    if (LIST_COPIERS.test(name)) return path.length > 1 && reaches(receiver);
    const [firstWord] = name.replace(/^[#_]/, '').split(/[A-Z]/);
    return !MAKERS.has(firstWord) && !isLogging(source, call.callee) && !endsSomething(node, path) && reaches(receiver);
  }

  return reaches(start);
}
