import type { Ledger } from '../state/ledger';
import type { Member } from '../state/member';
import type { AnyFunction } from '../support/values';
import type { Call } from './call';

// `onExecutionEnd: (vm, name, count, anyRunning) => (vm.isSaving = anyRunning)` lowers its flag only if the target's last call has this
// hook. If a `@trackAsync` member without it ends last, the flag stays up for good. This file warns of that.

const warned = new WeakSet<Member>();

/** A hook is about to be told `anyRunning`. Hooks are known by their text, since a factory makes an equal function for each member. */
export function noteAnyRunning(ledger: Ledger, hook: AnyFunction): void {
  const { owner } = ledger;
  if (hook.length < 4) return;
  if (owner.hookedCalls) (owner.raisedFlags ??= new Map()).set(String(hook), ledger);
  else owner.raisedFlags?.delete(String(hook));
}

/** A call has ended, and its hooks have run. */
export function warnOfStuckFlags(call: Call): void {
  for (const { ledger: last } of call.registration.all) {
    const { hookedCalls, raisedFlags } = last.owner;
    if (hookedCalls || !raisedFlags) continue;
    last.owner.raisedFlags = undefined;
    for (const { member, label } of raisedFlags.values()) {
      if (!warned.has(member))
        console.warn(
          `underway: onExecutionEnd of ${label} was last told that calls are running, and ${last.label} has ended last without that hook, ` +
            'so its flag may stick. Give the hook to every @trackAsync member and override, or use isBusy(vm, names)',
        );
      warned.add(member);
    }
  }
}
