import { holdsOn } from '../../runtime/decorating/holds';
import { WrapperMember } from '../../runtime/decorating/wrappers';
import { selectOne, type Selection } from '../../runtime/selection/select';
import type { Ledger } from '../../runtime/state/ledger';
import { targetStateOf } from '../../runtime/state/target';
import { hasMethod } from '../../runtime/support/values';

/** `selectOne`, where a command also stands in for `target, name`. */
export function selectMember(where: string, target: unknown, args: unknown[]): Selection & { named: Ledger[] } {
  const isCommand =
    hasMethod(target, 'execute') &&
    targetStateOf(target).members.some((member) => member.name === 'execute' && member instanceof WrapperMember);
  const isNamed = typeof args[0] === 'string';
  // A real call of a decorated field's command counts for the field's instance too.
  const field = isCommand && !isNamed && holdsOn(target.execute).pop()?.field;
  if (field) return selectOne(where, field.target, [field.member.name, ...args]);
  return selectOne(where, target, isCommand && !isNamed ? ['execute', ...args] : args);
}
