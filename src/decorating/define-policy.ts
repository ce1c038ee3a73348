import { misuse } from '../support/errors';
import { aFunction, aName, type Rule } from '../support/options';
import { entryOf, isFunction } from '../support/values';
import { Lanes } from '../tracking/lanes';
import { ownerOf } from '../tracking/owner';
import type { Policy } from '../tracking/policy';
import { defineDecorator, type Definition } from './define';
import type { Site } from './dialects';
import type { GroupOptions, PolicyOptions } from './types';

export interface PolicyDefinition<Options> extends Policy<Options>, Omit<Definition<Options>, 'toLayer'> {
  /** Whether it takes the `group` option. */
  hasGroups?: boolean;
}

type CommonOptions = PolicyOptions & GroupOptions;

/** What the members of a group have in common; a policy with no group has one to itself. */
interface Sharing<Options> {
  options: Options;
  classLanes?: Lanes;
}

const aScope: Rule = [(value) => value === 'instance' || value === 'class', "'instance' or 'class'"];
/** The options that every policy takes. */
export const policyRules = { key: aFunction, scope: aScope };

function joinGroup<Options extends CommonOptions>(
  policy: string,
  options: Options,
  where: string,
  { home, isStatic }: Site,
): Sharing<Options> {
  // Metadata is inherited, so a subclass finds the groups of its base class.
  const id = `underway ${policy} ${isStatic}`;
  const group = Reflect.getMetadata(id, home, options.group!) as Sharing<Options> | undefined;
  if (!group) {
    const founded = { options };
    Reflect.defineMetadata(id, founded, home, options.group!);
    return founded;
  }
  const ours: Options = { scope: 'instance', ...options };
  const theirs: Options = { scope: 'instance', ...group.options };
  for (const name in { ...ours, ...theirs }) {
    const [a, b] = [ours[name as keyof Options], theirs[name as keyof Options]];
    if (name !== 'key' && name !== 'property' && a !== b && !(isFunction(a) && isFunction(b))) {
      misuse(where, `${name} differs from that of another member of the group`);
    }
  }
  return group;
}

/** Turns a policy into a decorator and function wrapper, with `key`, `scope` and `group`. `Api` is its public type. */
export function definePolicy<Options, Api>(policy: PolicyDefinition<Options>): Api {
  return defineDecorator<Options & CommonOptions>({
    ...policy,
    rules: { ...policy.rules, ...policyRules, ...(policy.hasGroups && { group: aName }) },
    toLayer(options, where, site) {
      const sharing: Sharing<Options> = options.group
        ? joinGroup(policy.name, options, where, site ?? misuse(where, 'group joins the members of a class; a function has none'))
        : { options };
      const open = (): Lanes => new Lanes(policy, sharing.options) as Lanes;
      return {
        key: options.key,
        comparesCalls: policy.comparesCalls,
        lanesOf: (target) =>
          options.scope === 'class' ? (sharing.classLanes ??= open()) : entryOf(ownerOf(target).lanes, sharing, open),
      };
    },
  }) as Api;
}
