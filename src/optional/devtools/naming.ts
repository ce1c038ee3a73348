import { reads } from '../../runtime/reads/read';
import { labelOf, type MemberName } from '../../runtime/state/member';
import { targetStateOf } from '../../runtime/state/target';

const names = new WeakMap<object, string>();

/** The field of its owner that holds a model. Only own properties are read, so no getter of its class is run. */
function fieldLabelOf(model: object): string | undefined {
  const owner = targetStateOf(model).family?.parent?.target;
  const field = owner && Object.keys(owner).find((name) => Reflect.get(owner, name) === model);
  return field && labelOf(owner, field);
}

/** `Class.member`, or for the load of a resource, list or poll that has an owner, `Owner.field`. */
export function nameOf(target: object, member: MemberName): string {
  const name = names.get(target) ?? (reads.has(targetStateOf(target)) && fieldLabelOf(target));
  if (name) names.set(target, name);
  return name || labelOf(target, member);
}
