import { lastCallId } from '../../runtime/engine/ids';
import { callsInTree } from '../../runtime/selection/select';
import { targetStateOf } from '../../runtime/state/target';

// A spinner that replaces a page while the session is busy unmounts the page, which cancels its load. That ends the spinner, so
// the page is mounted again, with a new view-model that loads again, for ever.

const ROUNDS_BEFORE_WARNING = 20;
/** For each class of view-model: how many in a row were mounted, each after the last had been removed during its first load. */
const rounds = new WeakMap<object, number>();
const warned = new WeakSet<object>();

/** Call it as a view-model is mounted. Returns the function to call as it is removed, before its calls are cancelled. */
export function watchForRemountLoop(vm: object): () => void {
  const { constructor: kind = Object } = vm;
  // Rows that are mounted together are all in the same round.
  const round = (rounds.get(kind) ?? 0) + 1;
  let lastFirstCallId = Infinity;
  void Promise.resolve().then(() => (lastFirstCallId = lastCallId));
  return () => {
    const isLoading = callsInTree(targetStateOf(vm)).some(({ id }) => id <= lastFirstCallId);
    rounds.set(kind, isLoading ? round : 0);
    if (!isLoading || round < ROUNDS_BEFORE_WARNING || warned.has(kind)) return;
    warned.add(kind);
    console.warn(
      `underway: ${kind.name} has been unmounted ${round} times in a row before its first load could end. ` +
        'If a spinner replaces its component while it is busy, the load starts again for ever. Show the spinner beside the component.',
    );
  };
}
