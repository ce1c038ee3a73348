import type { Key } from '../support/keys';
import type { Ledger } from './ledger';
import type { Registration } from './registration';
import type { Tally } from './tally';

function clear(tally: Tally): void {
  tally.valueId = 0;
  tally.failure = tally.progress = undefined;
  tally.touch();
}

/** Forgets what came from a member's calls with one key. */
export function forgetKey(ledger: Ledger, key: Key): void {
  const tally = ledger.keys?.get(key);
  if (!tally) return;
  if (ledger.valueId === tally.valueId) Object.assign(ledger, { valueId: 0, value: undefined });
  if (ledger.failure && Object.is(ledger.failure.key, key)) ledger.failure = undefined;
  ledger.touch();
  clear(tally);
  ledger.keys!.file(tally);
}

/** Forgets a member's value, error and progress, also those that its unsettled calls will have, unless they are `kept`. */
export function forget(ledger: Ledger, kept?: Set<object>): void {
  for (const registration of ledger.unsettled.toArray())
    (registration as Registration).isForgotten ||= !kept?.has(registration.call);
  ledger.value = undefined;
  clear(ledger);
  ledger.keys?.forEach(({ key }) => forgetKey(ledger, key));
}
