import { useState } from 'react';
import { actApart } from '../reactive/act';
import { targetStateOf } from '../state/target';
import { atOnce, misuse } from '../support/errors';
import { aFunction, check } from '../support/options';
import { isObject, show } from '../support/values';
import { restPolls, wakePolls, withPollsResting } from './resting-polls';
import { releaseUpdates, withUpdatesHeld } from './updates';
import { cancelWhole } from './use-cancel-on-unmount';
import { usePresence, type Presence } from './use-presence';

function open<T>(make: () => T): [T & object, Presence] {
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

/**
 * Gives a component one view-model. The polls that `make` makes wait for the mount. Unmounting or hiding cancels its calls and stops
 * its polls, and showing it again starts those again.
 */
export function useViewModel<T extends object>(make: () => T): T {
  // StrictMode would call an initializer twice, but React 19 keeps this box between its two renders.
  const [box] = useState<{ opened?: [T, Presence] }>({});
  const [vm, presence] = (box.opened ??= open(make));
  usePresence(vm, presence);
  return vm;
}
