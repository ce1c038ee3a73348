import type { Call } from '../engine/call';
import { withEachCall } from '../engine/scope';
import { actApart } from '../reactive/act';
import { cancellation } from '../support/causes';
import { aFunction, check } from '../support/options';
import { aSignal } from '../support/signals';
import { entryOf } from '../support/values';

/** The unsettled calls under each signal, which share one listener. */
const followers = new WeakMap<AbortSignal, { readonly calls: Set<Call>; readonly onAbort: () => void }>();

function cancelFor(signal: AbortSignal, calls: Iterable<Call>): void {
  const errorFor = ({ label }: Call): Error =>
    Object.defineProperty(cancellation(label, { text: 'its signal was aborted', isNamed: true }), 'cause', {
      value: signal.reason,
    });
  actApart(() => [...calls].forEach((call) => call.settle(false, errorFor(call))));
}

function cancelOnAbort(signal: AbortSignal, call: Call): void {
  if (signal.aborted) return cancelFor(signal, [call]);
  const { calls, onAbort } = entryOf(followers, signal, () => {
    const all = new Set<Call>();
    return { calls: all, onAbort: () => cancelFor(signal, all) };
  });
  if (!calls.size) signal.addEventListener('abort', onAbort);
  calls.add(call);
  call.afterSettling(() => calls.delete(call) && !calls.size && signal.removeEventListener('abort', onAbort));
}

/**
 * Cancels the calls that `start` makes when the signal aborts, such as that of a router. Returns what `start` returns.
 *
 * Watch out: it covers only the calls that `start` makes before its first `await`.
 *
 * @example
 * const loader = ({ request }: { request: Request }) => withSignal(request.signal, () => vm.load(7));
 */
export function withSignal<T>(signal: AbortSignal, start: () => T): T {
  check('withSignal', 'the signal', signal, aSignal);
  check('withSignal', 'the second argument', start, aFunction);
  return withEachCall((call) => cancelOnAbort(signal, call), start);
}
