import { useEffect, useInsertionEffect, useMemo } from 'react';
import { cancelTree } from '../api/cancel';
import { select } from '../api/select';
import { actApart } from '../reactive/act';

/** `cancel(target)`, with a wrapped function taken as a whole target too. */
function cancelWhole(target: object): void {
  actApart(cancelTree, select('useCancelOnUnmount', target, []).state);
}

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
      if (life.isGone) cancelWhole(target);
      // A rehearsal mounts again at once. Otherwise the component was hidden, or removed while it was.
      else void Promise.resolve().then(() => life.isActive || cancelWhole(target));
    };
  }, [life, target]);
}
