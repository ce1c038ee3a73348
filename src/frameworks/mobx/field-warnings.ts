import { getAtom, spy } from 'mobx';
import { classInfoOf } from '../../runtime/state/member';

let stopSpying: (() => void) | undefined;

/**
 * Prevents a false MobX warning. We put an accessor on a decorated field, and `makeAutoObservable` turns that accessor into a computed
 * value. Under `computedRequiresReaction`, MobX would then warn whenever a click handler reads the field. So until the next microtask,
 * this spies on MobX's making of such computed values, and turns the warning off for each. Spies, like the warning, work only in
 * development.
 */
export function excuseAccessors(): void {
  if (stopSpying) return;
  stopSpying = spy((event) => {
    const { type, object, name } = event as { type?: string; object: object; name: string };
    if (type === 'add' && name && classInfoOf(object).members.some((member) => member.name === name))
      Object.assign(getAtom(object, name), { requiresReaction_: false });
  });
  void Promise.resolve().then(() => (stopSpying = void stopSpying!()));
}
