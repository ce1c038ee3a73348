import { Watchable } from '../reactive/cells';
import type { Key } from '../support/keys';
import { List } from '../support/list';
import { keepShapeOf, nothing } from '../support/shapes';
import type { Member } from './member';

export interface Progress {
  readonly done: number;
  readonly total: number;
}

/** What the state needs to know of a call. Ids rise in call order. */
export interface Counted {
  readonly id: number;
  readonly args: unknown[];
  /** A quiet call counts only in `running` and `queued`. It has no hooks or events, and its outcome is not recorded. */
  readonly isQuiet: boolean;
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

interface Failure {
  readonly error: unknown;
  readonly key: Key;
  /** A later call hides it, unless that call is dropped. */
  laterCalls: number;
}

const MAX_RESTING_KEYS = 1000;

/** A call's place in one ledger. */
export class Entry {
  previous: Entry | undefined = undefined;
  next: Entry | undefined = undefined;
  /** Its place in the ledger of its key, if the member has a `key`. */
  ofKey: Entry | undefined = undefined;
  /** The failure that showed when the call came. */
  covers: Failure | undefined = undefined;

  /** `inner` is its place in the wrapped function that this ledger's member wraps in turn. */
  constructor(
    readonly call: Counted,
    readonly ledger: Ledger,
    readonly inner: Entry | undefined,
  ) {}
}

keepShapeOf(new Entry(nothing, nothing, nothing));

/**
 * What is known of the calls of one member of one target, or of those among them that have one key.
 * A method that takes an entry passes the change on to the ledger of its key.
 */
export class Ledger extends Watchable {
  readonly unsettled = new List<Entry>();
  /** Of those, the calls that are not quiet. */
  calls = 0;
  running = 0;
  queued = 0;
  /** The call that `value` came from; 0 for none. */
  valueId = 0;
  value: unknown = undefined;
  progress: Progress | undefined = undefined;
  /** Of a member: the next ledger of its target. Of a key: its neighbours among those at rest. */
  previous: Ledger | undefined = undefined;
  next: Ledger | undefined = undefined;
  /** The engine's state of each policy, by the place of its layer. */
  lanes: object[] | undefined = undefined;
  keys: Map<Key, Ledger> | undefined = undefined;
  failure: Failure | undefined = undefined;
  /** Of a member: the keys that have an outcome, but no calls or watchers. */
  private resting: List<Ledger> | undefined = undefined;
  /** The calls up to this one were made before a reset. */
  private forgottenId = 0;
  /** The newest call that has succeeded or failed. */
  private outcomeId = 0;
  /** The newest call that has started or joined a body, and the call whose body that is. */
  private startedId = 0;
  private runnerId = 0;
  /** Of a key: the calls that have yet to really end. */
  private unended = 0;

  /** The ledger of a key has that of its member as `parent`. */
  constructor(
    readonly owner: Owner,
    readonly member: Member,
    readonly label: string,
    readonly parent?: Ledger,
    readonly key?: Key,
  ) {
    super();
  }

  override get isTransient(): boolean {
    return !!this.parent;
  }

  get hasError(): boolean {
    return this.failure?.laterCalls === 0;
  }

  get error(): unknown {
    return this.hasError ? this.failure!.error : undefined;
  }

  /** Reads from the ledger of a key, which lasts while it has calls or watchers, and then among the last that have an outcome. */
  readKey<T>(key: Key, get: (ledger: Ledger) => T): T {
    const ledger = this.openKey(key);
    const value = ledger.read(get);
    ledger.file();
    return value;
  }

  override onUnwatched(): void {
    if (this.parent) this.file();
  }

  addKey(entry: Entry, key: Key): void {
    const ledger = this.openKey(key);
    ledger.unended++;
    ledger.file();
    ledger.add((entry.ofKey = new Entry(entry.call, ledger, undefined)));
  }

  add(entry: Entry): void {
    this.unsettled.add(entry);
    if (entry.call.isQuiet) return;
    if (!this.calls) this.progress = undefined;
    if ((entry.covers = this.failure)) entry.covers.laterCalls++;
    this.count(1);
  }

  /** Records a success or a failure, unless a newer call of the same key has already had its say. */
  record(entry: Entry, ok: boolean, outcome: unknown): void {
    const { call, ofKey } = entry;
    const peers = ofKey?.ledger ?? this;
    if (call.id <= this.forgottenId) return;
    ofKey?.ledger.record(ofKey, ok, outcome);
    if (ok && call.id > this.valueId) {
      this.valueId = call.id;
      if (!this.parent) this.value = outcome;
    }
    if (call.id < peers.outcomeId) return;
    peers.outcomeId = call.id;
    const isSameKey = Object.is(this.failure?.key, peers.key);
    // A newer call of its key may yet clear this failure, so it does not take the place of another key's.
    const yields = this.hasError && !isSameKey && peers.unsettled.last!.call.id > call.id;
    if (!ok && !yields) this.failure = { error: outcome, key: peers.key, laterCalls: 0 };
    else if (ok && isSameKey) this.failure = undefined;
  }

  /** Puts a newer result of the same call in the place of the value. */
  refreshValue(value: unknown): void {
    if (this.valueId) this.value = value;
    this.touch();
  }

  remove(entry: Entry, isDropped: boolean): void {
    this.unsettled.remove(entry);
    if (isDropped && entry.covers) entry.covers.laterCalls--;
    // An error's stack holds its call, so each failure would keep the one before it.
    entry.covers = undefined;
    if (!entry.call.isQuiet) this.count(-1);
    entry.ofKey?.ledger.remove(entry.ofKey, isDropped);
  }

  /** The call is settled, and its bodies have ended. */
  end({ ofKey }: Entry): void {
    if (ofKey && !--ofKey.ledger.unended) ofKey.ledger.file();
  }

  countWork({ ofKey }: Entry, running: number, queued: number): void {
    this.running += running;
    this.queued += queued;
    if (running > 0) this.progress = undefined;
    this.touch();
    if (!this.parent) this.owner.count(0, 0, running + queued);
    ofKey?.ledger.countWork(ofKey, running, queued);
  }

  setProgress({ call, ofKey }: Entry, progress: Progress): void {
    if (call.id <= this.forgottenId) return;
    if (this.progress?.done !== progress.done || this.progress.total !== progress.total) this.progress = progress;
    this.touch();
    ofKey?.ledger.setProgress(ofKey, progress);
  }

  noteStart({ call, ofKey }: Entry, runner: Counted): void {
    const peers = ofKey?.ledger ?? this;
    if (call.id < peers.startedId) return;
    peers.startedId = call.id;
    peers.runnerId = runner.id;
  }

  /** Whether no newer call of the member and key has started or joined another call's body. */
  isLatest({ call: { id }, ofKey }: Entry): boolean {
    // A key's ledger is freed when its calls have ended, and a later call then opens a new one.
    const peers = ofKey ? [ofKey.ledger, this.keys!.get(ofKey.ledger.key) ?? ofKey.ledger] : [this];
    return peers.every(({ startedId, runnerId }) => startedId <= id || runnerId === id);
  }

  /** Forgets the value, the error and the progress, also those that its unsettled calls will have. */
  forget(): void {
    const { parent } = this;
    if (parent?.valueId === this.valueId) Object.assign(parent, { valueId: 0, value: undefined });
    if (parent?.failure && Object.is(parent.failure.key, this.key)) parent.failure = undefined;
    parent?.touch();
    for (const { call } of this.unsettled.toArray()) this.forgottenId = Math.max(this.forgottenId, call.id);
    this.valueId = 0;
    this.value = this.failure = this.progress = undefined;
    this.touch();
    this.keys?.forEach((ledger) => ledger.forget());
    if (parent) this.file();
  }

  /** Puts the ledger of a key where it now belongs: in use, at rest, or nowhere. */
  private file(): void {
    const parent = this.parent!;
    const resting = (parent.resting ??= new List());
    const isInUse = this.unended > 0 || !!this.cells;
    const shouldRest = !isInUse && (this.valueId > 0 || !!this.failure);
    const isResting = !!this.previous || resting.first === this;
    if (isResting && !shouldRest) resting.remove(this);
    if (parent.keys!.get(this.key) !== this || isInUse) return;
    if (!shouldRest) parent.keys!.delete(this.key);
    else if (!isResting) resting.add(this);
    if (resting.size <= MAX_RESTING_KEYS) return;
    parent.keys!.delete(resting.first!.key);
    resting.remove(resting.first!);
  }

  private openKey(key: Key): Ledger {
    let ledger = (this.keys ??= new Map()).get(key) as Ledger | undefined;
    if (!ledger) this.keys.set(key, (ledger = new Ledger(this.owner, this.member, this.label, this, key)));
    return ledger;
  }

  private count(change: number): void {
    this.calls += change;
    this.touch();
    if (!this.parent) this.owner.count(change, this.member.hooks.length ? change : 0, 0);
  }
}
