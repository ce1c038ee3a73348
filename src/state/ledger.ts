import type { Key } from '../support/keys';
import { keepShapeOf, nothing } from '../support/shapes';
import { KeyTallies, type KeyTally } from './key-tallies';
import type { Member } from './member';
import { Tally, type Place, type Tallied } from './tally';

/** What hooks and events need to know of a call. */
export interface Counted extends Tallied {
  readonly args: unknown[];
  /** Its place in the ledger of its topmost member. */
  readonly entry: Entry;
}

/** What a ledger needs of the state of its target. */
export interface Owner {
  readonly target: object;
  readonly isDisposed: boolean;
  readonly hookedCalls: number;
  adoptFields(): void;
  count(calls: number, hookedCalls: number, work: number): void;
}

/** A call's place in one ledger. */
export class Entry implements Place {
  previous: Place | undefined = undefined;
  next: Place | undefined = undefined;
  covers: Place['covers'] = undefined;
  /** Its place in the tally of its key, if the member has a `key` option. */
  ofKey: (Place & { readonly tally: KeyTally }) | undefined = undefined;
  /** Whether it belongs to the time before a reset, so that its outcome and progress are not recorded. */
  isForgotten = false;

  /** When wrappers are stacked, a call is in the ledger of each, and `inner` is its place in the next one down. */
  constructor(
    readonly call: Counted,
    readonly ledger: Ledger,
    readonly inner: Entry | undefined,
  ) {}

  /** The calls among which it is older or newer: those of its key, or with none, all of its member's. */
  get peers(): Tally {
    return this.ofKey?.tally ?? this.ledger;
  }
}

keepShapeOf(new Entry(nothing, nothing, nothing));

/** All that is known of one member of one target. It passes each change on to the tally of the call's key, and to the target. */
export class Ledger extends Tally {
  /** The result of the call that has `valueId`. */
  value: unknown = undefined;
  /** The ledger of another member of the target. */
  next: Ledger | undefined = undefined;
  /** The state of each policy, by the place of its decorator on the member. */
  lanes: object[] | undefined = undefined;
  keys: KeyTallies | undefined = undefined;
  /** Hears of each call as it comes. */
  declare onCall?: (call: Counted) => void;

  constructor(
    readonly owner: Owner,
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

  add(entry: Entry): void {
    this.enter(entry);
    this.countCall(entry, 1);
    this.onCall?.(entry.call);
  }

  addKey(entry: Entry, key: Key): void {
    const keys = (this.keys ??= new KeyTallies());
    const tally = keys.open(key);
    tally.unended++;
    keys.file(tally);
    entry.ofKey = { call: entry.call, tally, previous: undefined, next: undefined, covers: undefined };
    tally.enter(entry.ofKey);
  }

  /** Records a success or a failure. What a newer call has recorded stands, in whatever order the two have ended. */
  record(entry: Entry, ok: boolean, outcome: unknown): void {
    if (entry.isForgotten) return;
    const { id } = entry.call;
    const { peers } = entry;
    const key = entry.ofKey?.tally.key;
    if (ok && id > this.valueId) {
      this.valueId = id;
      this.value = outcome;
    }
    if (ok && id > peers.valueId) peers.valueId = id;
    if (id < peers.outcomeId) return;
    peers.outcomeId = id;

    // The member shows the failure of one key, which only a success of that key clears.
    const isSameKey = Object.is(this.failure?.key, key);
    // A newer call of this key may yet succeed. If this failure took the place of another key's, both would then be gone.
    const yields = this.hasError && !isSameKey && peers.unsettled.last!.call.id > id;
    if (ok ? isSameKey : !yields) this.failure = ok ? undefined : { error: outcome, key, laterCalls: 0 };
    if (peers !== this) peers.failure = ok ? undefined : { error: outcome, key, laterCalls: 0 };
  }

  /** The call is settled. */
  remove(entry: Entry, isDropped: boolean): void {
    this.leave(entry, isDropped);
    this.countCall(entry, -1);
    entry.ofKey?.tally.leave(entry.ofKey, isDropped);
  }

  /** The call is settled, and its bodies have ended. */
  end({ ofKey }: Entry): void {
    if (ofKey && !--ofKey.tally.unended) this.keys!.file(ofKey.tally);
  }

  countWork({ ofKey }: Entry, running: number, queued: number): void {
    this.addWork(running, queued);
    this.owner.count(0, 0, running + queued);
    ofKey?.tally.addWork(running, queued);
  }

  private countCall({ call }: Entry, change: number): void {
    if (!call.isQuiet) this.owner.count(change, this.member.hooks.length ? change : 0, 0);
  }
}
