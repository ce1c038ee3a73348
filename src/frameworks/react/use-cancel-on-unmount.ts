import { actApart } from '../../runtime/reactive/act';
import { cancelTree } from '../../runtime/selection/cancelling';
import { select } from '../../runtime/selection/select';
import { UNMOUNTED } from '../../runtime/support/causes';
import { usePresence } from './use-presence';

/** `cancel(target)`, with a wrapped function taken as a whole target too. */
export function cancelWhole(target: object): void {
  actApart(cancelTree, select('useCancelOnUnmount', target, []).state, UNMOUNTED);
}

/** Cancels the target's unsettled calls when the component unmounts, or gets another target. Those that must finish are flushed. */
export function useCancelOnUnmount(target: object): void {
  usePresence(target, { leave: () => cancelWhole(target) });
}
