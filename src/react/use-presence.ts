import { useEffect, useInsertionEffect, useMemo } from 'react';

/** What to do as a component comes and goes. Neither may mind being called twice in a row. */
export interface Presence {
  show?(): void;
  /** It has been hidden, or with `isGone`, removed. */
  leave(isGone: boolean): void;
}

/** Leaves out the unmount that StrictMode rehearses. Another `subject` counts as an unmount and a mount. */
export function usePresence(subject: object, presence: Presence): void {
  const life = useMemo(() => ({ isActive: false, isHidden: false, isGone: false }), [subject]);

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
      if (life.isHidden) presence.leave(life.isGone);
    });
  }
}
