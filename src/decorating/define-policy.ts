import { misuse } from '../support/errors';
import { aFunction, aName, type Rule } from '../support/options';
import { entryOf, isFunction } from '../support/values';
import { Lanes } from '../engine/lane-per-key';
import { membersAt, membersOf, type Layer, type Member } from '../state/member';
import { ownerOf } from '../state/target';
import type { Policy } from '../engine/policy';
import { defineDecorator, type Definition } from './define';
import type { GroupOptions, PolicyOptions } from './types';

export interface PolicyDefinition<Options> extends Policy<Options>, Omit<Definition<Options>, 'toLayer'> {
  /** Whether it takes the `group` option. */
  hasGroups?: boolean;
}

type CommonOptions = PolicyOptions & GroupOptions;

const aScope: Rule = [(value) => value === 'instance' || value === 'class', "'instance' or 'class'"];
/** The options that every policy takes. */
export const policyRules = { key: aFunction, scope: aScope };

/** The layer that founded a group, whose lanes the others use. */
function founderOf(members: Member[], id: string): Layer | undefined {
  return members.flatMap((member) => member.layers).findLast((layer) => layer.group?.id === id);
}

function checkAgreement(where: string, ours: object, theirs: object = ours): void {
  const [a, b] = [ours, theirs].map((options): Record<string, unknown> => ({
    scope: 'instance',
    ...options,
    key: 0,
    property: 0,
  }));
  for (const name in { ...a, ...b }) {
    if (a[name] !== b[name] && !(isFunction(a[name]) && isFunction(b[name])))
      misuse(where, `${name} differs from that of another member of the group`);
  }
}

/** Turns a policy into a decorator and function wrapper, with `key`, `scope` and `group`. `Api` is its public type. */
export function definePolicy<Options, Api>(policy: PolicyDefinition<Options>): Api {
  return defineDecorator<Options & CommonOptions>({
    ...policy,
    rules: { ...policy.rules, ...policyRules, ...(policy.hasGroups && { group: aName }) },
    toLayer(options, where, site) {
      const group = options.group ? { id: `${policy.name} ${String(options.group)}`, options } : undefined;
      if (group) {
        if (!site) misuse(where, 'group joins the members of a class; a function has none');
        checkAgreement(where, options, founderOf(membersAt(site.home, site.isStatic), group.id)?.group?.options);
      }
      const open = (): Lanes => new Lanes(policy, options) as Lanes;
      let classLanes: Lanes | undefined;
      const layer: Layer = {
        key: options.key,
        comparesCalls: policy.comparesCalls,
        group,
        lanesOf(target) {
          const founder = (group && founderOf(membersOf(target), group.id)) ?? layer;
          if (founder !== layer) return founder.lanesOf!(target);
          return options.scope === 'class' ? (classLanes ??= open()) : entryOf(ownerOf(target).lanes, layer, open);
        },
      };
      return layer;
    },
  }) as Api;
}
