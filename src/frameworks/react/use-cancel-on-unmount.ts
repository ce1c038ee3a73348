import { actApart } from '../../runtime/reactive/act';
import { cancelTree } from '../../runtime/selection/cancelling';
import { select } from '../../runtime/selection/select';
import { UNMOUNTED } from '../../runtime/support/causes';
import { usePresence } from './use-presence';

/** `cancel(target)`, with a wrapped function taken as a whole target too. */
export function cancelWhole(target: object): void {
  actApart(cancelTree, select('useCancelOnUnmount', target, []).state, UNMOUNTED);
}

/**
 * Cancels the calls of a target that was made elsewhere, when the component unmounts, is hidden or gets another target.
 * `@mustFinish` calls finish.
 *
 * Watch out: it cancels all of the target's calls, also those that other components have made.
 *
 * @example
 * function Results() {
 *   useCancelOnUnmount(vm);
 *   return <button onClick={() => vm.search('Dune')}>Search</button>;
 * }
 */
export function useCancelOnUnmount(target: object): void {
  usePresence(target, { leave: () => cancelWhole(target) });
}
