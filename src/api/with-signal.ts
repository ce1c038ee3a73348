import type { Call } from '../engine/call';
import { currentScope } from '../engine/run';
import { act } from '../reactive/act';
import { CancelledError } from '../support/errors';
import { aFunction, check } from '../support/options';
import { aSignal } from '../support/signals';
import { withinScope } from './scope';

/** Cancels the calls that `start` makes when the signal aborts, with its reason as the error's `cause`. */
export function withSignal<T>(signal: AbortSignal, start: () => T): T {
  check('withSignal', 'the signal', signal, aSignal);
  check('withSignal', 'the second argument', start, aFunction);
  const outer = currentScope()?.onCall;
  const calls = new Set<Call>();

  function cancelCalls(): void {
    const error = Object.defineProperty(new CancelledError(), 'cause', { value: signal.reason });
    act(() => calls.forEach((call) => call.settle(false, error)));
  }

  function onCall(call: Call): void {
    outer?.(call);
    if (!calls.size) signal.addEventListener('abort', cancelCalls);
    calls.add(call);
    call.afterSettling(() => calls.delete(call) && !calls.size && signal.removeEventListener('abort', cancelCalls));
    if (signal.aborted) cancelCalls();
  }

  return withinScope({ onCall }, start);
}
