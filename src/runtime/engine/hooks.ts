import { publish } from '../reactive/cells';
import type { Ledger } from '../state/ledger';
import { safely } from '../support/errors';
import { isObject, rawOf } from '../support/values';
import type { Call } from './call';
import type { Failure } from './failures';
import { noteAnyRunning } from './stuck-flags';

/** The target, or its proxy if the call came through one, so that the proxy's framework sees what a hook writes. */
export function targetForHooks({ self }: Call, { owner }: Ledger): object {
  return isObject(self) && rawOf(self) === owner.target ? self : owner.target;
}

/** Fires the hooks of `@trackAsync` on each member that counts the call: `onError` if a failure is given, then that of `moment`. */
export function runHooks(call: Call, moment: 'start' | 'end' | undefined, failure?: Failure): void {
  if (call.origin !== 'app') return;
  publish();
  for (const { ledger } of call.registration.all) {
    const { owner, member } = ledger;
    const target = targetForHooks(call, ledger);
    for (const { onError, onExecutionStart, onExecutionEnd } of member.hooks) {
      if (failure && onError && !failure.heardBy.has(onError)) {
        failure.heardBy.add(onError);
        safely(onError, failure.error, target, member.name);
      }
      if (moment === 'start') safely(onExecutionStart, target, member.name, ledger.calls);
      else if (moment && onExecutionEnd) {
        noteAnyRunning(ledger, onExecutionEnd);
        safely(onExecutionEnd, target, member.name, ledger.calls, owner.hookedCalls > 0);
      }
    }
  }
}
