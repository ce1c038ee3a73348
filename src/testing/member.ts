import { WrapperMember } from '../decorating/wrappers';
import { selectOne, type Selection } from '../selection/select';
import type { Ledger } from '../state/ledger';
import { targetStateOf } from '../state/target';
import { hasMethod } from '../support/values';

/** `selectOne`, where a command also stands in for `target, name`. */
export function selectMember(where: string, target: unknown, args: unknown[]): Selection & { named: Ledger[] } {
  const isCommand =
    hasMethod(target, 'execute') &&
    targetStateOf(target).members.some((member) => member.name === 'execute' && member instanceof WrapperMember);
  const isNamed = typeof args[0] === 'string';
  return selectOne(where, target, isCommand && !isNamed ? ['execute', ...args] : args);
}
