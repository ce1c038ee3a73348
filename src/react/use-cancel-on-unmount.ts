import { useEffect, useInsertionEffect, useMemo } from 'react';
import { cancelWhole } from '../api/cancel';

/** Cancels the target's unsettled calls when the component unmounts, or gets another target. Those that must finish are flushed. */
export function useCancelOnUnmount(target: object): void {
  const life = useMemo(() => ({ isActive: false, isGone: false }), [target]);

  // StrictMode rehearses an unmount for other effects, but not for this kind, which may not change state itself.
  useInsertionEffect(() => {
    life.isGone = false;
    return () => void (life.isGone = true);
  }, [life]);

  useEffect(() => {
    life.isActive = true;
    return () => {
      life.isActive = false;
      if (life.isGone) cancelWhole('useCancelOnUnmount', target);
      // A rehearsal mounts again at once. Otherwise the component was hidden, or removed while it was.
      else void Promise.resolve().then(() => life.isActive || cancelWhole('useCancelOnUnmount', target));
    };
  }, [life, target]);
}
