import type { Call } from '../engine/call';
import { callsServedBy } from '../engine/nesting';
import type { Run } from '../engine/run';
import { causeOf } from '../support/causes';
import { afterPromiseChains } from '../support/microtasks';
import { noop } from '../support/values';
import { mustFinish, protectors, unsettled } from './sparing';

// A call that a body makes after a plain `await` is not known to be that body's, so it is not spared.
// If a body that must finish was waiting for it, the write is lost, and this file turns that into a failure.

/** The call whose swallowed cancellation is reaching those who await it right now. */
let suspect: { readonly id: number; readonly error: unknown } | undefined;

/** What a call resolves to that swallows a cancellation, which a body that must finish would take for a success. */
export function swallowCancellation(call: Call, error: unknown): unknown {
  if (!unsettled || !causeOf(error)?.sweep) return undefined;
  if (protectors.above(call).length) {
    call.promise.catch(noop);
    return Promise.reject(error);
  }
  if (call.callers.length) return undefined;
  // Nothing tells who awaits it. So it resolves when all else has come to rest, and a body that ends then has ended because of it.
  return new Promise<void>((resolve) =>
    afterPromiseChains(() => {
      const own = (suspect = suspect && suspect.id > call.id ? { ...suspect } : { id: call.id, error });
      resolve();
      afterPromiseChains(() => suspect === own && (suspect = undefined));
    }),
  );
}

/** The failure of a run that has ended because a call which it needed was cancelled with its whole target. */
export function judge(run: Run, ok: boolean, outcome: unknown): Error | undefined {
  const cause = ok ? suspect && suspect.id > run.request.call.id && suspect.error : causeOf(outcome)?.sweep && outcome;
  if (!cause || !callsServedBy(run).some(mustFinish)) return undefined;
  return new Error(
    `${run.label} must finish, but a call that it waited for was cancelled with its whole target. If it makes that call after ` +
      'a plain await, pass the call through guard, or mark the body @stoppable. If that target was disposed first, dispose ' +
      'an owner of both instead',
    { cause },
  );
}
