import type { Call } from '../engine/call';
import type { Key } from '../support/keys';
import { KeyTallies } from './key-tallies';
import type { Member } from './member';
import { Tally } from './tally';
import type { TargetState } from './target';

/** All that is known of one member of one target. Its calls keep it up to date, each through a `Registration`. */
export class Ledger extends Tally {
  /** The result of the call that has `valueId`. */
  value: unknown = undefined;
  /** The ledger of another member of the target. */
  next: Ledger | undefined = undefined;
  /** The state of each policy, by the place of its decorator on the member. */
  lanes: object[] | undefined = undefined;
  keys: KeyTallies | undefined = undefined;
  /** Hears of each call as it comes. */
  declare onCall?: (call: Call) => void;
  /** Hears of a reset of the member, or with `only`, of one of its keys. */
  declare onReset?: (only: { key: Key } | undefined) => void;

  constructor(
    readonly owner: TargetState,
    readonly member: Member,
    readonly label: string,
  ) {
    super();
  }

  /** `read`, from the tally of one key. */
  readKey<T>(key: Key, get: (tally: Tally) => T): T {
    const keys = (this.keys ??= new KeyTallies());
    const tally = keys.open(key);
    const value = tally.read(get);
    keys.file(tally);
    return value;
  }
}
