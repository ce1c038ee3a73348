import { getAtom, spy } from 'mobx';
import { classInfoOf } from '../../runtime/state/member';

let stopSpying: (() => void) | undefined;

/**
 * `makeAutoObservable` takes a decorated field's accessor for a computed value, so `computedRequiresReaction` would warn of each click
 * on its command. MobX tells only its spies that it has made one, and only in development, where alone it warns.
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
