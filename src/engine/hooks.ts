import { publish } from '../reactive/cells';
import { safely } from '../support/errors';
import { isObject, rawOf } from '../support/values';
import { isNewTo, type Failing } from './failures';

/** What the hooks need to know of a call. */
interface Hooked extends Failing {
  readonly self: unknown;
}

/** Fires the hooks of `@trackAsync` on each member that counts the call. A `'failure'` fires `onError`, and is an end too. */
export function runHooks(call: Hooked, moment: 'start' | 'end' | 'failure' | 'onError', error?: unknown): void {
  if (call.origin !== 'app') return;
  const { self } = call;
  const hasFailed = moment === 'failure' || moment === 'onError';
  publish();
  for (const entry of call.entry.all) {
    const { ledger } = entry;
    const { owner, member } = ledger;
    // The proxy, if the call came through one, so that its framework sees what a hook writes.
    const target = isObject(self) && rawOf(self) === owner.target ? self : owner.target;
    for (const { onError, onExecutionStart, onExecutionEnd } of member.hooks) {
      if (hasFailed && onError && isNewTo(onError, error, call)) safely(onError, error, target, member.name);
      if (moment === 'start') safely(onExecutionStart, target, member.name, ledger.calls);
      else if (moment !== 'onError') safely(onExecutionEnd, target, member.name, ledger.calls, owner.hookedCalls > 0);
    }
  }
}
