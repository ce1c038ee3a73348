import * as React from 'react';
import { useEffect, useInsertionEffect, useState } from 'react';
import { entryOf } from '../../runtime/support/values';

/** What to do as a component comes and goes. Neither may mind being called twice in a row. */
export interface Presence {
  show?(): void;
  /** It has been hidden, or with `isGone`, removed. */
  leave(isGone: boolean): void;
}

interface Life {
  isActive: boolean;
  isHidden: boolean;
  isGone: boolean;
}

/**
 * Before React 19.2, a component that is removed behind a Suspense fallback gets no clean-up of its insertion effects.
 * But those versions have no `<Activity>`, so a component whose effects have ended is gone.
 */
function canBeHidden(): boolean {
  return 'Activity' in React || 'unstable_Activity' in React;
}

/** Leaves out the unmount that StrictMode or Fast Refresh rehearses. Another `subject` counts as an unmount and a mount. */
export function usePresence(subject: object, presence: Presence): void {
  // Fast Refresh keeps state, but not what is memoised.
  const [lives] = useState(() => new WeakMap<object, Life>());
  const life = entryOf(lives, subject, () => ({ isActive: false, isHidden: false, isGone: false }));

  // StrictMode rehearses an unmount for other effects, but not for this kind, which may not change state itself.
  useInsertionEffect(() => {
    life.isGone = false;
    return () => {
      life.isGone = true;
      if (life.isHidden) leaveSoon();
    };
  }, [life]);

  useEffect(() => {
    life.isActive = true;
    life.isHidden = false;
    presence.show?.();
    return () => {
      life.isActive = false;
      if (life.isGone) presence.leave(true);
      else leaveSoon();
    };
  }, [life]);

  /** A rehearsal mounts again at once. Otherwise the component was hidden, or removed while it was. */
  function leaveSoon(): void {
    void Promise.resolve().then(() => {
      life.isHidden = !life.isActive;
      if (life.isHidden) presence.leave(life.isGone || !canBeHidden());
    });
  }
}
