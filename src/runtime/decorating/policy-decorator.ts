import { laneOf, type Lane, type PolicyLayer } from '../engine/job';
import { lanePerKey } from '../engine/lane-per-key';
import type { Policy } from '../engine/policy';
import { OneUserAtATime } from '../reads/one-user-at-a-time';
import { classInfoOf, membersAt, type Layer, type Member } from '../state/member';
import { targetStateOf } from '../state/target';
import { misuse } from '../support/errors';
import { aFunction, aName, type Rule } from '../support/options';
import { isFunction } from '../support/values';
import { defineDecorator, type Definition } from './define';
import type { GroupOptions, PolicyOptions } from './types';

export interface PolicyDefinition<Options> extends Policy<Options>, Omit<Definition<Options>, 'toLayer'> {
  /** Whether it takes the `group` option. */
  hasGroups?: boolean;
  /** Whether one of its calls may take the place of another that has other arguments. */
  replacesCalls?: boolean;
  /** Refuses options that are each good, but not together. */
  checkTogether?(options: Options, where: string): void;
}

type CommonOptions = PolicyOptions & GroupOptions;

const aScope: Rule = [(value) => value === 'instance' || value === 'class', "'instance' or 'class'"];
/** The options that every policy takes. */
export const policyRules = { key: aFunction, scope: aScope };

/** The layer that founded a group, whose lane the others use. */
function founderOf(members: readonly Member[], id: string): { member: Member; layer: Layer; place: number } | undefined {
  return members
    .flatMap((member) => member.layers.map((layer, place) => ({ member, layer, place })))
    .filter(({ layer }) => layer.group?.id === id)
    .pop();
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
export function policyDecorator<Options, Api>(policy: PolicyDefinition<Options>): Api {
  return defineDecorator<Options & CommonOptions>({
    ...policy,
    rules: { ...policy.rules, ...policyRules, ...(policy.hasGroups && { group: aName }) },
    toLayer(options, where, site) {
      policy.checkTogether?.(options, where);
      const group = policy.hasGroups && options.group ? { id: `${policy.name} ${String(options.group)}`, options } : undefined;
      if (group) {
        if (!site) misuse(where, 'group joins the members of a class; a function has none');
        checkAgreement(where, options, founderOf(membersAt(site.home, site.isStatic), group.id)?.layer.group?.options);
      }
      const traits = policy.traits?.(options);
      const isClassWide = !!site && options.scope === 'class';
      const open = (): Lane =>
        isClassWide && policy.replacesCalls ? new OneUserAtATime(policy.open(options)) : policy.open(options);
      // In a group, some members may have a `key` although this one has none.
      const isPerKey = (options.key ?? group) && !traits?.comparesCalls;
      const openAll = isPerKey ? () => policy.openPerKey?.(open, options) ?? lanePerKey(open) : open;
      let classLane: Lane | undefined;
      const layer: PolicyLayer = {
        key: options.key,
        ...traits,
        group,
        classLane: isClassWide ? () => classLane : undefined,
        openLane({ owner: { target } }) {
          const founder = group && founderOf(classInfoOf(target).members, group.id);
          if (founder && founder.layer !== layer) return laneOf(targetStateOf(target).ledgerOf(founder.member), founder.place);
          return options.scope === 'class' ? (classLane ??= openAll()) : openAll();
        },
      };
      return layer;
    },
  }) as Api;
}
