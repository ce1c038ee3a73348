import type { TSESTree } from '@typescript-eslint/utils';
import type { Body } from '../bodies';
import type { Use } from '../decorators';
import { Edits } from '../edits';
import { optionsOf } from '../options';
import { calledExport, exportOf } from '../origins';
import { defineRule } from '../rule';
import { keyName, parametersOf, type Node } from '../syntax';

const SKIPPING = /^(debounce|throttle|queueLatest)$/;
const WRITERS =
  /^[#_]?(add|create|delete|edit|patch|persist|post|put|remove|rename|save|send|store|submit|update|upload|write)([A-Z]|$)/;

function nameOf(node: Node): string {
  if ('key' in node) return keyName(node.key, 'computed' in node && node.computed);
  return 'id' in node && node.id ? keyName(node.id, false) : '';
}

function isWrite({ fn, holder, marks }: Body): boolean {
  // In `setAssignee(userId)`, the id is the value, and only the last call counts.
  if (parametersOf(fn).length === 1 && [holder, fn].some((each) => /^[#_]?set[A-Z]/.test(nameOf(each)))) return false;
  return marks.has('mustFinish') || marks.has('optimistic') || [holder, fn].some((each) => WRITERS.test(nameOf(each)));
}

function addKey({ source }: Body, use: Use, id: TSESTree.Identifier, edits: Edits): boolean {
  const { node, options } = use;
  // A decorator that has a name of its own may stand on other members too.
  if (!calledExport(source, node) && !exportOf(source, node)) return false;
  const type = id.typeAnnotation ? source.getText(id.typeAnnotation) : '';
  const key = `key: (${id.name}${id.optional ? '?' : ''}${type}) => ${id.name}`;
  if (options?.type === 'ObjectExpression') edits.insert(options.range[0] + 1, ` ${key},`);
  else if (options?.type === 'Literal') {
    const [shorthand] = optionsOf(source, use)!.keys();
    edits.replace(options.range, `{ ${shorthand}: ${options.raw}, ${key} }`);
  } else if (options) return false;
  else if (node.type !== 'CallExpression') edits.insert(node.range[1], `({ ${key} })`);
  else if (node.arguments.length) edits.insert(node.arguments[0].range[1], `, { ${key} }`);
  else edits.insert(node.range[1] - 1, `{ ${key} }`);
  return true;
}

export const keyTheWrite = defineRule({
  description: 'Require a key on a policy that skips calls, where a write takes an id',
  messages: {
    unkeyed:
      'With no key, {{name}} skips the write for one {{id}} when a call for another follows, so that write is lost. Give it a key.',
    key: 'Apply the policy to each id apart.',
  },
  check(_node, body) {
    const [first] = parametersOf(body.fn);
    const id = first?.type === 'AssignmentPattern' ? first.left : first;
    if (id?.type !== 'Identifier' || !/^id$|.Id$/.test(id.name) || !isWrite(body)) return undefined;
    const use = body.uses.find((each) => SKIPPING.test(each.name) && optionsOf(body.source, each)?.has('key') === false);
    if (!use) return undefined;
    const suggest = Edits.suggest(body, 'key', (edits) => id === first && addKey(body, use, id, edits));
    return { node: use.node, messageId: 'unkeyed', data: { name: use.name, id: id.name }, suggest };
  },
});
