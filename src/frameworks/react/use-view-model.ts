import { useMemo, useState } from 'react';
import { actApart } from '../../runtime/reactive/act';
import { targetStateOf } from '../../runtime/state/target';
import { atOnce, misuse } from '../../runtime/support/errors';
import { aFunction, check } from '../../runtime/support/options';
import { isObject, show } from '../../runtime/support/values';
import { restPolls, wakePolls, withPollsResting } from './resting-polls';
import { releaseUpdates, withUpdatesHeld } from './updates';
import { cancelWhole } from './use-cancel-on-unmount';
import { usePresence, type Presence } from './use-presence';

type Opened<T> = [vm: T, presence: Presence];

function open<T>(make: () => T): Opened<T & object> {
  check('useViewModel', 'the argument', make, aFunction);
  const [vm, made] = withUpdatesHeld(() => actApart(() => withPollsResting(make)));
  if (!isObject(vm)) return misuse('useViewModel', `the function must return a view-model, not ${show(vm)}`);
  atOnce('useViewModel', 'the function', vm);
  const presence: Presence = {
    show() {
      releaseUpdates();
      actApart(() => [...made, vm].forEach(wakePolls));
    },
    leave(isGone) {
      // Nothing else could end a poll that the constructor made and gave to nobody.
      const roots = [vm, ...made.filter((poll) => !targetStateOf(poll).family?.parent)];
      actApart(() => {
        roots.forEach(cancelWhole);
        for (const root of roots) restPolls(root, isGone);
      });
    },
  };
  return [vm, presence];
}

/** After an edit. Only making another view-model shows whether its class has changed; of a plain object, nothing does. */
function reopen<T extends object>(old: Opened<T>, make: () => T): Opened<T> {
  const [vm, presence] = open(make);
  if (vm === old[0]) return old;
  const prototype: unknown = Object.getPrototypeOf(vm);
  if (!prototype || prototype === Object.prototype || prototype !== Object.getPrototypeOf(old[0])) return [vm, presence];
  withUpdatesHeld(() => presence.leave(true));
  return old;
}

/**
 * Gives a component one view-model. The polls that `make` makes wait for the mount. Unmounting or hiding cancels its calls and stops
 * its polls, and showing it again starts those again.
 */
export function useViewModel<T extends object>(make: () => T): T {
  // StrictMode would call an initializer twice, but React 19 keeps this box between its two renders.
  const [box] = useState<{ opened?: Opened<T>; edition?: object }>({});
  // Fast Refresh keeps the box, and makes this anew.
  const edition = useMemo(() => ({}), []);
  if (box.edition !== edition) Object.assign(box, { opened: box.opened ? reopen(box.opened, make) : open(make), edition });
  const [vm, presence] = box.opened!;
  usePresence(vm, presence);
  return vm;
}
