import type { Key } from '../support/keys';
import { List } from '../support/list';
import { entryOf } from '../support/values';
import type { Call } from '../engine/call';
import { Cells } from '../reactive/cells';
import { labelOf, type Member, type Tracking } from './member';
import type { Owner } from './target';

export interface Progress {
  readonly done: number;
  readonly total: number;
}

/** The newest call that has started or joined a body, and the call whose body that is. */
export class Latest {
  private id = 0;
  private runnerId = 0;

  note(id: number, runnerId: number): void {
    if (id < this.id) return;
    this.id = id;
    this.runnerId = runnerId;
  }

  isRunOf(id: number): boolean {
    return this.id <= id || this.runnerId === id;
  }
}

/** The calls that share a key. It is freed when the last of them has really ended. */
export interface KeySlot {
  readonly key: Key;
  readonly unsettled: Set<Call>;
  open: number;
  readonly latest: Latest;
  outcomeId: number;
}

interface Failure {
  readonly error: unknown;
  readonly key: Key;
  /** A later call hides it, unless that call is dropped. */
  laterCalls: number;
}

/** A call's place in one tracker. A call through stacked function wrappers has one in each wrapper's. */
export class Entry {
  previous: Entry | undefined = undefined;
  next: Entry | undefined = undefined;
  /** The failure that showed when the call came. */
  covers: Failure | undefined = undefined;

  constructor(
    readonly call: Call,
    readonly tracker: Tracker,
    readonly slot: KeySlot | undefined,
    readonly inner: Entry | undefined,
  ) {}
}

/** The state of one member of one target. Calls are told apart by their ids, which rise in call order. */
export class Tracker {
  readonly label: string;
  readonly hooks: Tracking[];
  readonly unsettled = new List<Entry>();
  readonly slots = new Map<Key, KeySlot>();
  readonly cells = new Cells();
  readonly keyCells = new Cells();
  /** The unsettled calls that are not quiet. */
  calls = 0;
  running = 0;
  queued = 0;
  readonly latest = new Latest();
  /** The call that `value` came from, and the newest one that succeeded or failed; 0 for none. */
  valueId = 0;
  outcomeId = 0;
  value: unknown = undefined;
  failure: Failure | undefined = undefined;
  progress: Progress | undefined = undefined;

  constructor(
    readonly owner: Owner,
    readonly member: Member,
  ) {
    this.label = labelOf(owner.target, member.name);
    this.hooks = member.layers.flatMap((layer) => layer.tracking ?? []);
  }

  get isBusy(): boolean {
    return this.calls > 0;
  }

  get hasError(): boolean {
    return this.failure?.laterCalls === 0;
  }

  get error(): unknown {
    return this.hasError ? this.failure!.error : undefined;
  }

  add(call: Call, hasKey: boolean, key: Key, inner: Entry | undefined): Entry {
    const slot = hasKey ? this.joinSlot(call, key) : undefined;
    const entry = new Entry(call, this, slot, inner);
    this.unsettled.add(entry);
    if (call.isQuiet) return entry;
    if (!this.isBusy) this.progress = undefined;
    if (this.failure) this.failure.laterCalls++;
    entry.covers = this.failure;
    this.count(1, slot);
    return entry;
  }

  remove(entry: Entry): void {
    this.unsettled.remove(entry);
    entry.slot?.unsettled.delete(entry.call);
    if (!entry.call.isQuiet) this.count(-1, entry.slot);
  }

  /** Records a success or a failure, unless a newer call of the same key has already had its say. */
  record({ call: { id }, slot }: Entry, ok: boolean, outcome: unknown): void {
    if (ok && id > this.valueId) {
      this.valueId = id;
      this.value = outcome;
    }
    const peers = slot ?? this;
    if (id < peers.outcomeId) return;
    peers.outcomeId = id;
    if (!ok) this.failure = { error: outcome, key: slot?.key, laterCalls: 0 };
    else if (this.failure && Object.is(this.failure.key, slot?.key)) this.failure = undefined;
  }

  uncover({ covers }: Entry): void {
    if (covers) covers.laterCalls--;
  }

  private joinSlot(call: Call, key: Key): KeySlot {
    const slot = entryOf(this.slots, key, () => ({
      key,
      unsettled: new Set<Call>(),
      open: 0,
      latest: new Latest(),
      outcomeId: 0,
    }));
    if (!call.isQuiet) slot.unsettled.add(call);
    slot.open++;
    return slot;
  }

  private count(change: number, slot: KeySlot | undefined): void {
    const { owner } = this;
    this.calls += change;
    owner.calls += change;
    if (this.hooks.length) owner.trackedCalls += change;
    owner.cells.touchAll();
    this.cells.touchAll();
    if (slot) this.keyCells.touch(slot.key);
  }
}
